"""Everything that a study says in one language, beside its English."""

import hashlib
from dataclasses import dataclass

from django.db.models import Prefetch
from pydantic import TypeAdapter, ValidationError

from estimation.errors import InputError
from surveyapp.studies.audit import record
from surveyapp.studies.languages import SHIPPED
from surveyapp.studies.models import SOURCE_LANGUAGE, Language, State, Study, Translation, Wording
from surveyapp.studies.recruitment import LanguageCode
from surveyapp.studies.texts import shipped_translation, source_texts

TEXT_PREFIX = "text:"
MAX_NAME_LENGTH = 60


@dataclass(frozen=True)
class Line:
    """A state's description, or else a page text."""

    key: str
    english: str
    text: str = ""
    back_translation: str = ""
    verified: bool = False
    model_translated: bool = False
    state: State | None = None
    source: str = ""  # a page text's English before the study reworded it


@dataclass(frozen=True)
class Progress:
    total: int
    translated: int
    model_translated: int
    back_translated: int
    verified: int

    @property
    def missing(self) -> int:
        return self.total - self.translated


def add_language(study: Study, code: str, name: str, right_to_left: bool = False) -> Language:
    """Adding a code again corrects its name and direction."""
    code, name = code.strip().lower().replace("_", "-"), " ".join(name.split())
    try:
        TypeAdapter(LanguageCode).validate_python(code)
    except ValidationError:
        raise InputError("Give a language code such as de, ar or pt-br.") from None
    if code in SHIPPED:
        raise InputError(f"{SHIPPED[code]} ({code}) is already in every study.")
    if not 0 < len(name) <= MAX_NAME_LENGTH or "\0" in name:
        raise InputError(f"Give the language's own name, in {MAX_NAME_LENGTH} characters at most.")
    details = {"name": name, "right_to_left": right_to_left}
    language, added = study.languages.update_or_create(code=code, defaults=details)
    record(study, f"{'Added' if added else 'Corrected'} the language {name} ({code}).")
    return language


def description_lines(study: Study, language: str, retired: bool = False) -> list[Line]:
    wordings = Wording.objects.filter(language__in={language, SOURCE_LANGUAGE})
    states = study.states.filter(retired=retired).prefetch_related(Prefetch("wordings", wordings))
    lines = []
    for state in states:
        found = {wording.language: wording for wording in state.wordings.all()}
        english, own = found.get(SOURCE_LANGUAGE, Wording()), found.get(language, Wording())
        marks = (own.back_translation, own.verified)
        lines.append(Line(state.key, english.description, own.description, *marks, state=state))
    return lines


def page_lines(study: Study, language: str) -> list[Line]:
    rows = study.translations.filter(language__in={language, SOURCE_LANGUAGE})
    found = {(row.language, row.source): row for row in rows}
    lines = []
    for source in source_texts(study.protocol):
        shipped = shipped_translation(source, language)
        english = found.get((SOURCE_LANGUAGE, source)) or Translation(text=source)
        own = found.get((language, source)) or Translation(text=shipped or "")
        by_model = own.text == shipped and language.split("-")[0] != SOURCE_LANGUAGE
        key = TEXT_PREFIX + hashlib.sha256(source.encode()).hexdigest()[:10]
        marks = (own.back_translation, own.verified, by_model and not own.verified)
        lines.append(Line(key, english.text, own.text, *marks, source=source))
    return lines


def store_page_text(study: Study, language: str, line: Line) -> None:
    """An empty text goes back to the shipped one, if there is one."""
    study.translations.filter(language=language, source=line.source).delete()
    shipped = shipped_translation(line.source, language)
    if line.text and (line.text != shipped or line.back_translation or line.verified):
        study.translations.create(
            language=language,
            source=line.source,
            text=line.text,
            back_translation=line.back_translation,
            verified=line.verified,
        )
    if language == SOURCE_LANGUAGE and (line.text or line.source) != line.english:
        others = study.translations.filter(source=line.source).exclude(language=language)
        others.update(verified=False)


def progress(lines: list[Line]) -> Progress:
    return Progress(
        total=len(lines),
        translated=sum(bool(line.text) for line in lines),
        model_translated=sum(line.model_translated for line in lines),
        back_translated=sum(bool(line.back_translation) for line in lines),
        verified=sum(line.verified for line in lines),
    )
