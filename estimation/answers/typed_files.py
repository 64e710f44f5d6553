"""Excel, Stata and SPSS files, whose typed cells are turned into the text that a CSV would hold."""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, time
from typing import Any

import numpy as np
import pandas as pd

from estimation.answers import cells, limits
from estimation.answers.layouts import Layout, NoHeader, find_header
from estimation.answers.sheet import Sheet, build_sheet, quote, some
from estimation.answers.sources import Upload
from estimation.errors import InputError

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
    position, layout = find_header(name, ([_text(v) for v in row] for row in rows), layouts)
    header = [_text(value) for value in rows[position]]
    limits.check_shape(name, len(rows), len(header), wide=layout.wide)
    _refuse_nul(name, header, position + 1)
    below = rows[position + 1 :]
    body = []
    for index in range(len(header)):
        column = [_text(row[index]) for row in below]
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


def read_statistics_file(upload: Upload, layouts: Sequence[Layout], program: str) -> Sheet:
    """A Stata or SPSS file. Rows are numbered from 1, as those programs number them."""
    import pyreadstat

    read = pyreadstat.read_dta if program == "Stata" else pyreadstat.read_sav
    wide = any(layout.wide for layout in layouts)
    try:
        _, meta = read(io.BytesIO(upload.content), metadataonly=True)
        limits.check_shape(upload.name, meta.number_rows or 0, len(meta.column_names), wide=wide)
        header = [name or "" for name in meta.column_names]
        _, layout = find_header(upload.name, [header], layouts)
        frame, meta = read(io.BytesIO(upload.content), row_limit=limits.MAX_ROWS + 1)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        raise InputError(
            f"{upload.name} is not a readable {program} file ({error}). Save it again, or as CSV."
        ) from None
    limits.check_shape(upload.name, *frame.shape, wide=layout.wide)
    body, label_codes = [], {}
    for variable, column in zip(frame, layout.names(header), strict=True):
        codes, values = pd.factorize(frame[variable], use_na_sentinel=False)
        if meta.readstat_variable_types.get(variable) == "float":
            # Stata's default type has 7 digits: widened, 0.1 would read 0.10000000149.
            values = [float(str(np.float32(v))) if isinstance(v, float) else v for v in values]
        labels = _labels(meta.variable_value_labels.get(variable, {}))
        texts = [_text(value) for value in values]
        body.append(cells.from_codes(codes, [labels.get(text, text) for text in texts]))
        label_codes[column] = {label: code for code, label in labels.items()}
    sheet = build_sheet(upload.name, layout, header, body, 1)
    sheet.label_codes = label_codes
    return sheet


def _labels(by_value: dict[Any, str]) -> dict[str, str]:
    """Labels by code. Codes that share a label stay distinct."""
    labels = {_text(code): _text(label) for code, label in by_value.items() if _text(label)}
    uses = Counter(labels.values())
    return {code: text if uses[text] == 1 else f"{text} ({code})" for code, text in labels.items()}


def _text(value: Any) -> str:
    if isinstance(value, str):
        return cells.tidy(value)
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e21 else str(float(value))
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return str(value)
