"""Lists of addresses in, lists of links out."""

import re
import tempfile
from pathlib import Path

import pandas as pd
from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from estimation.answers import cells, columns, limits
from estimation.answers.decoding import to_utf8
from estimation.answers.layouts import Layout, NoHeader
from estimation.answers.reading import read_sheet
from estimation.answers.sheet import Sheet
from estimation.answers.sources import Upload
from estimation.answers.writing import write_table
from estimation.errors import InputError
from estimation.text import quote
from surveyapp.fieldwork.invitations.inviting import MAX_AT_ONCE, Invitee, link
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Sample

MAX_BYTES = 10_000_000
_LAYOUTS = [
    Layout(
        "addresses",
        ("email",),
        ("language",),
        {"email_address": "email", "mail": "email", "lang": "language"},
    )
]


def read_invitees(sample: Sample, upload: Upload) -> tuple[list[Invitee], list[str]]:
    """Everyone on a list, and the reader's notes. One bad row refuses the whole list."""
    limits.check_limit(upload.name, len(upload.content), MAX_BYTES, "bytes", "Split the list.")
    sheet = _read(upload)
    limits.check_limit(sheet.name, len(sheet), MAX_AT_ONCE, "rows", "Split the list.")
    if not len(sheet):
        raise InputError(f"{sheet.name} has a header but no addresses.")
    offered = sample.recruitment.languages
    names = {
        each.name: code for code, each in languages_of(sample.study).items() if code in offered
    }
    with sheet.collecting():
        sheet.refuse(
            cells.where(sheet["email"], lambda cell: not _is_address(cell)),
            "email",
            lambda cell: f"{quote(cell) if cell else 'an empty cell'} is not an email address.",
        )
        meanings = names | {code: code for code in offered}
        allowed = f"one of the sample's languages ({', '.join(offered)}), or nothing"
        languages = columns.codes(sheet, "language", meanings, default="", allowed=allowed)
    return [Invitee(*row) for row in zip(sheet["email"], languages, strict=True)], sheet.notes


def links_file(sample: Sample, site: str, extension: str) -> bytes:
    rows = sample.invitations.values_list("email", "language", "token")
    table = pd.DataFrame(
        [(email, language, link(site, sample.study, token)) for email, language, token in rows],
        columns=["email", "language", "link"],
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"links.{extension}"
        write_table(table, path)
        return path.read_bytes()


def _read(upload: Upload) -> Sheet:
    try:
        return read_sheet(upload, _LAYOUTS)
    except NoHeader:
        if upload.content.startswith(b"PK"):
            raise
        text = to_utf8(upload.name, upload.content)[0].decode()
        lines = [re.sub(r"[;\t]", ",", line) for line in re.split(r"\r\n|[\r\n]", text)]
        if "@" not in text:
            raise
    # A bare list, as people paste it, gets the header that it lacks.
    body = "\n".join(line if "," in line else f"{line}," for line in lines)
    try:
        sheet = read_sheet(Upload(upload.name, f"email,language\n{body}".encode()), _LAYOUTS)
    except InputError:
        row = next((n for n, line in enumerate(lines, 1) if line.count(",") > 1), None)
        raise InputError(
            f"{upload.name}{f', row {row}' if row else ''}: give one address a line, with at most "
            "a language after it, or start with a header that names the column email."
        ) from None
    sheet.rows = sheet.rows - 1
    return sheet


def _is_address(text: str) -> bool:
    try:
        validate_email(text)
    except ValidationError:
        return False
    # Django allows quoted names with control characters, and "=?" would be decoded in a header.
    return len(text) <= 254 and not re.search(r'["\s]|=\?', text)
