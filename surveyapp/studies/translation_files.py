"""One language's spreadsheet, out and back. docs/languages.md has the columns."""

from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from estimation.answers import columns
from estimation.answers.cells import tidy
from estimation.answers.layouts import Layout
from estimation.answers.limits import check_limit
from estimation.answers.reading import read_sheet
from estimation.answers.sheet import Sheet
from estimation.answers.sources import Upload
from estimation.answers.states import MAX_DESCRIPTION_LENGTH
from estimation.answers.writing import write_table
from estimation.text import quote, some
from surveyapp.studies.languages import PLACEHOLDER
from surveyapp.studies.models import SOURCE_LANGUAGE, Study
from surveyapp.studies.translations import TEXT_PREFIX, Line, description_lines, page_lines

MAX_BYTES = 5_000_000
MAX_ROWS = 10_000
MAX_TEXT_LENGTH = 20_000
LAYOUT = Layout(
    "translations",
    required=("key", "language", "english", "translation"),
    optional=("back_translation", "verified", "note"),
)


def sheet_table(study: Study, language: str) -> pd.DataFrame:
    rows = [
        {
            "key": line.key,
            "language": language,
            "english": line.english,
            "translation": line.text,
            "back_translation": line.back_translation,
            "verified": "yes" if line.verified else "no",
            "note": line.state.name if line.state else "model-translated" * line.model_translated,
        }
        for line in description_lines(study, language) + page_lines(study, language)
    ]
    return pd.DataFrame(rows)


def sheet_file(study: Study, language: str, extension: str = "xlsx") -> bytes:
    with TemporaryDirectory() as folder:
        path = Path(folder, f"sheet.{extension}")
        write_table(sheet_table(study, language), path)
        return path.read_bytes()


def open_sheet(upload: Upload) -> Sheet:
    remedy = "Keep only the downloaded rows and columns."
    check_limit(upload.name, len(upload.content), MAX_BYTES, "bytes", remedy)
    sheet = read_sheet(upload, [LAYOUT])
    check_limit(upload.name, len(sheet), MAX_ROWS, "rows", remedy)
    return sheet


def read_changes(study: Study, language: str, sheet: Sheet, needed: bool) -> list[Line]:
    """The lines that the sheet changes, as they would become. If `needed`, none may be lost."""
    wanted = "a sheet for {} cannot be uploaded as " + f"{language}. Choose its own language."
    wrong = [code.lower() not in (language, "") for code in sheet["language"]]
    sheet.refuse(_first_only(wrong), "language", lambda code: wanted.format(quote(code)))
    with sheet.collecting():
        texts = columns.text(sheet, "translation", MAX_TEXT_LENGTH)
        backs = columns.text(sheet, "back_translation", MAX_TEXT_LENGTH)
        marks = columns.flags(sheet, "verified")
        known = _Known(study, language)
        changes: dict[str, Line] = {}
        seen: set[str] = set()
        for row, (key, english) in enumerate(zip(sheet["key"], sheet["english"], strict=True)):
            try:
                if key in seen:
                    raise _Wrong("key", f"{quote(key)} is in an earlier row too. Keep one.")
                seen.add(key)
                if (old := known.line_for(key, texts[row])) is None:
                    continue
                new = replace(old, text=_keep(old.text, texts[row]))
                if "back_translation" in sheet:
                    new = replace(new, back_translation=_keep(old.back_translation, backs[row]))
                if "verified" in sheet:
                    new = replace(new, verified=marks[row] == "true")
                if new != old or language != SOURCE_LANGUAGE:
                    _check_english(old, english)
                if new != old:
                    _check_text(old, new, language, needed)
                    if changes.setdefault(new.key, new) != new:
                        raise _Wrong("key", f"an earlier row changes {quote(new.key)} too.")
            except _Wrong as error:
                sheet.refuse(sheet.rows == sheet.rows[row], *error.args)
    if known.overtaken:
        sheet.note(f"left {some(known.overtaken)} alone, as a variant has that wording already.")
    return list(changes.values())


class _Wrong(Exception):
    """A column, and what is wrong with its cell."""


class _Known:
    def __init__(self, study: Study, language: str) -> None:
        descriptions = description_lines(study, language)
        self.live = {line.key: line for line in descriptions + page_lines(study, language)}
        self.retired = {line.key: line for line in description_lines(study, language, True)}
        self.overtaken: list[str] = []
        self.families: dict[int, list[Line]] = {}
        for line in descriptions:
            self.families.setdefault(_family(line), []).append(line)

    def line_for(self, key: str, text: str) -> Line | None:
        """The line that a row is about, or None if the row has been overtaken by a variant."""
        line = self.live.get(key) or self.retired.get(key)
        if line is None:
            cause = "its English has changed" if key.startswith(TEXT_PREFIX) else "it was removed"
            raise _Wrong(
                "key",
                f"{quote(key)} is not in this study: the key was edited, or {cause} since the "
                "download. Download the sheet again.",
            )
        family = self.families.get(_family(line), [])
        unchanged = tidy(line.text) == text
        twin = next((other for other in family if tidy(other.text) == text), None)
        if key in self.live:
            if twin and text and line.text and not unchanged:
                self.overtaken.append(key)
                return None
            return line
        if twin or unchanged:
            return twin
        if not family:
            raise _Wrong("key", f"{quote(key)} is no longer asked. Delete this row.")
        # Another language's upload has replaced this state since the download.
        return family[-1]


def _family(line: Line) -> int:
    return (line.state.variant_of_id or line.state.pk) if line.state else 0


def _first_only(wrong: list[bool]) -> list[bool]:
    first = wrong.index(True) if any(wrong) else None
    return [row == first for row in range(len(wrong))]


def _keep(stored: str, cell: str) -> str:
    """Reading tidies a cell, which must not count as an edit."""
    return stored if tidy(stored) == cell else cell


def _check_english(line: Line, english: str) -> None:
    if english.split() != tidy(line.english).split():
        raise _Wrong(
            "english",
            f"the study now says {quote(line.english)}. The English has changed since the "
            "download, or this cell was edited. Download the sheet again, and write only in "
            "translation, back_translation and verified.",
        )


def _check_text(old: Line, new: Line, language: str, needed: bool) -> None:
    if not new.text:
        if old.text and (needed or (old.state and language == SOURCE_LANGUAGE)):
            raise _Wrong("translation", "respondents need this text, so it cannot be emptied.")
        if not old.text or new.verified:
            raise _Wrong("translation", "an empty text cannot be verified or back-translated.")
    elif new.state:
        if len(new.text) > MAX_DESCRIPTION_LENGTH:
            raise _Wrong("translation", f"shorten it to {MAX_DESCRIPTION_LENGTH:,} characters.")
    else:
        wanted, found = (set(PLACEHOLDER.findall(text)) for text in (new.source, new.text))
        if lost := sorted(wanted - found):
            raise _Wrong("translation", f"{{{lost[0]}}} is missing. Keep it as in the English.")
        if invented := sorted(found - wanted):
            raise _Wrong("translation", f"{{{invented[0]}}} is not in the English. Remove it.")
        if new.text.count("**") % 2:
            raise _Wrong("translation", "bold text needs ** both before and after it.")
