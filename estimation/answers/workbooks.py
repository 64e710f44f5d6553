"""Excel files."""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from estimation.answers import cells, limits
from estimation.answers.layouts import Layout, NoHeader, find_header
from estimation.answers.sheet import Sheet, build_sheet
from estimation.answers.sources import Upload
from estimation.errors import InputError
from estimation.text import quote, some

_WORKSHEET = re.compile(r"xl/worksheets/[^/]+\.xml")


def read_workbook(upload: Upload, layouts: Sequence[Layout]) -> list[Sheet]:
    """Every visible worksheet that has one of the layouts."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    sheets, failures, unread = [], [], []
    wide = any(layout.wide for layout in layouts)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_checked_workbook(upload, wide)))
        titles = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
        for title in titles:
            name = f"{upload.name}, sheet {quote(title)}" if len(titles) > 1 else upload.name
            rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            try:
                sheets.append(_worksheet(name, rows, layouts))
            except NoHeader as failure:
                failures.append(failure)
                unread += [quote(title)] if rows else []
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(
            f"{upload.name} is not a readable xlsx workbook ({error}). Save it again from Excel."
        ) from None
    if not sheets:
        hidden = NoHeader(f"{upload.name} has no visible sheet. Unhide the one to read.", 0)
        raise max(failures, key=lambda failure: failure.closeness, default=hidden)
    if unread:
        sheets[0].notes.append(f"{upload.name}: left out, with no known header: {some(unread)}.")
    return sheets


def _checked_workbook(upload: Upload, wide: bool) -> bytes:
    """The workbook, if it is within the limits."""
    with zipfile.ZipFile(io.BytesIO(upload.content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                f"{upload.name} is a zip archive or another program's document, not an xlsx "
                "workbook. Unpack it, or save it as xlsx or CSV."
            )
        size = sum(member.file_size for member in archive.infolist())
        limit = limits.MAX_EXPANDED_XLSX_BYTES
        limits.check_limit(upload.name, size, limit, "bytes unpacked", "Save it as CSV.")
        has_errors = False
        for member in filter(_WORKSHEET.fullmatch, archive.namelist()):
            xml = archive.read(member)
            limits.check_shape(upload.name, *_extent(xml), limits.MAX_XLSX_CELLS, wide=wide)
            has_errors |= b' t="e"' in xml
        return _errors_as_text(archive) if has_errors else upload.content


def _errors_as_text(archive: zipfile.ZipFile) -> bytes:
    """Calamine reads #REF! and its like as empty, which would pass for a blank answer."""
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as out:
        for member in dict.fromkeys(archive.namelist()):
            content = archive.read(member)
            if _WORKSHEET.fullmatch(member):
                content = re.sub(rb'(<(?:\w+:)?c [^>]*?)\bt="e"', rb'\1t="str"', content)
            out.writestr(member, content)
    return copy.getvalue()


def _extent(xml: bytes) -> tuple[int, int]:
    """The last row and column that hold a value. One stray cell can make a tiny file vast."""
    letters, last_row = {b"A"}, b"0"
    for cell in re.finditer(rb' r="([A-Z]{1,3})(\d{1,9})"[^>/]*>', xml):
        letters.add(cell[1])
        last_row = cell[2]
    last_column = max(letters, key=lambda name: (len(name), name))
    return int(last_row), sum((c - 64) * 26**i for i, c in enumerate(reversed(last_column)))


def _worksheet(name: str, rows: list[list[Any]], layouts: Sequence[Layout]) -> Sheet:
    position, layout = find_header(name, ([cells.as_text(v) for v in row] for row in rows), layouts)
    header = [cells.as_text(value) for value in rows[position]]
    limits.check_shape(name, len(rows), len(header), wide=layout.wide)
    _refuse_nul(name, header, position + 1)
    below = rows[position + 1 :]
    body = []
    for index in range(len(header)):
        column = [cells.as_text(row[index]) for row in below]
        if "\0" in "".join(column):
            for number, text in enumerate(column, position + 2):
                _refuse_nul(name, [text], number)
        codes, texts = pd.factorize(np.array(column, dtype=object))
        body.append(cells.from_codes(codes, list(texts)))
    return build_sheet(name, layout, header, body, position + 2)


def _refuse_nul(name: str, texts: list[str], row: int) -> None:
    """A workbook can spell it as _x0000_, but PostgreSQL cannot store it."""
    if any("\0" in text for text in texts):
        raise InputError(f"{name}, row {row}: a cell holds a NUL character. Retype that cell.")
