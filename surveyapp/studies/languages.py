"""The language of a respondent's page: a study's own translations over the shipped catalogues."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils import translation

from surveyapp.studies import direct
from surveyapp.studies.models import SOURCE_LANGUAGE, Language, Study

# All but English are model-translated.
SHIPPED = {
    "en": "English",
    "nl": "Nederlands",
    "hu": "Magyar",
    "it": "Italiano",
    "sv": "Svenska",
    "fr": "Français",
    "ko": "한국어",
}
PLACEHOLDER = re.compile(r"\{(\w+)\}")
_TRANSLATIONS = """
    SELECT 0, language, source, text, verified
    FROM studies_translation WHERE study_id = %s AND language = %s"""
_WORDINGS = """
    SELECT state_id, language, "key", description, verified
    FROM studies_wording JOIN studies_state ON studies_state.id = state_id
    WHERE state_id IN ({}) AND language IN (%s, %s)"""


@dataclass
class Speech:
    code: str = SOURCE_LANGUAGE
    right_to_left: bool = False
    study: int | None = None  # whose own translations come first
    model_translated: bool = False  # whether a shipped translation has been used so far

    @cached_property
    def own(self) -> dict[str, str]:
        """Read on first use, as storing an answer says nothing."""
        return self._own(direct.select(_TRANSLATIONS, self.study, self.code) if self.study else [])

    def describe(self, states: list[int]) -> list[tuple[str, str]]:
        """Keys and descriptions. Only a preview can lack a translation; it shows the English."""
        # The page will need its own words too, so they come on the same trip.
        sql = f"{_TRANSLATIONS} UNION ALL {_WORDINGS.format(', '.join(['%s'] * len(states)))}"
        rows = direct.select(sql, self.study, self.code, *states, self.code, SOURCE_LANGUAGE)
        self.own = self._own([row for row in rows if not row[0]])
        found = {(state, code): (key, text) for state, code, key, text, _ in rows}
        return [found.get((state, self.code)) or found[state, SOURCE_LANGUAGE] for state in states]

    def _own(self, rows: list[Any]) -> dict[str, str]:
        shipped = self.code.split("-")[0] in SHIPPED
        # Shipped text is stored too when it gains a back-translation. It is still a model's.
        return {
            source: text
            for _, _, source, text, verified in rows
            if verified or not shipped or text != translation.gettext(source)
        }

    def translate(self, source: str) -> str:
        if source in self.own:
            return self.own[source]
        text = source if self.code == SOURCE_LANGUAGE else translation.gettext(source)
        self.model_translated |= text != source
        return text


_speech: ContextVar[Speech | None] = ContextVar("speech", default=None)


def current_speech() -> Speech:
    return _speech.get() or Speech()


@contextmanager
def speaking(study: Study, code: str) -> Iterator[Speech]:
    added = None if code in SHIPPED else study.languages.filter(code=code).first()
    speech = Speech(code, bool(added and added.right_to_left), study.pk)
    restore = _speech.set(speech)
    try:
        with translation.override(code):
            yield speech
    finally:
        _speech.reset(restore)


@contextmanager
def speaking_shipped(code: str) -> Iterator[None]:
    """A shipped language alone, for when a study's own translations cannot be read."""
    restore = _speech.set(Speech(code))
    try:
        with translation.override(code):
            yield
    finally:
        _speech.reset(restore)


def say(source: str, **values: object) -> str:
    """English text in the page's language, with each {name} filled in."""
    text = current_speech().translate(source)
    return PLACEHOLDER.sub(lambda match: str(values.get(match[1], match[0])), text)


def languages_of(study: Study) -> dict[str, Language]:
    """The shipped languages and those that the study has added, by code."""
    shipped = {code: Language(code=code, name=name) for code, name in SHIPPED.items()}
    return shipped | {language.code: language for language in study.languages.all()}
