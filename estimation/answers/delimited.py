"""CSV and its relatives."""

import csv
import io
import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from estimation.answers import cells, limits
from estimation.answers.decoding import to_utf8
from estimation.answers.layouts import Layout, NoHeader, find_header
from estimation.answers.sheet import Sheet, build_sheet
from estimation.answers.sources import Upload
from estimation.errors import InputError

_DELIMITERS = ",;\t| "
_HEAD_BYTES = 1_000_000
_CHUNK_CELLS = 500_000
_DECLARED_DELIMITER = re.compile(rb'"?sep=([\t -~])"?[,;\t]*[\r\n]', re.IGNORECASE)


@dataclass(frozen=True)
class _Head:
    """What the first rows say about the file."""

    delimiter: str
    layout: Layout
    header: list[str]  # padded with "" to the width of a data row
    first_row: int  # the number of the row under the header
    offset: int  # the byte at which that row starts


def read_delimited(upload: Upload, layouts: Sequence[Layout]) -> Sheet:
    content, notes = to_utf8(upload.name, upload.content)
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    head = _read_head(upload.name, content, layouts)
    lines = content.count(b"\n", head.offset) + (not content.endswith(b"\n"))
    limits.check_shape(upload.name, lines, len(head.header), wide=head.layout.wide)
    body = _parse_regular(content, head, lines)
    if body is None:
        body = _parse_row_by_row(upload.name, content, head, notes)
    body = [cells.convert(column, cells.tidy_csv) for column in body]
    sheet = build_sheet(upload.name, head.layout, head.header, body, head.first_row)
    sheet.notes.extend(notes)
    return sheet


def _first_records(start: bytes, delimiter: str) -> Iterator[tuple[list[str], int]]:
    """Each record with the offset of its end."""
    stream = io.BytesIO(start)
    lines = (line.decode(errors="replace") for line in stream)
    try:
        for record in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            yield [cells.tidy_csv(cell) for cell in record], stream.tell()
    except csv.Error:
        return  # the full parse says what is wrong, and where


def _read_head(name: str, content: bytes, layouts: Sequence[Layout]) -> _Head:
    declared = _DECLARED_DELIMITER.match(content)
    start = content[:_HEAD_BYTES]
    failures = []
    for delimiter in (declared[1].decode().strip('"') if declared else "") + _DELIMITERS:
        if delimiter == " " and not start.startswith(b'"'):
            continue  # only as R writes it, quoted: a title's words are not headings
        records = list(islice(_first_records(start, delimiter), 2 * limits.HEADER_SEARCH_ROWS))
        try:
            position, layout = find_header(name, (record for record, _ in records), layouts)
        except NoHeader as failure:
            failures.append(failure)
            continue
        header, offset = records[position]
        below = [record for record, _ in records[position + 1 :] if any(record)]
        width = max(len(record) for record, _ in records[position:])
        limits.check_shape(name, 1, width, wide=layout.wide)
        return _Head(delimiter, layout, _align(header, below), position + 2, offset)
    raise max(failures, key=lambda failure: failure.closeness)


def _align(header: list[str], rows: list[list[str]]) -> list[str]:
    """Add the heading that is missing when every row is one cell longer than the header."""
    if not rows or any(len(row) != len(header) + 1 for row in rows):
        return header
    if not any(row[-1] for row in rows):
        return [*header, ""]  # a delimiter ends each row
    row_names = {row[0] for row in rows}
    if len(row_names) == len(rows) > 1 and all(name.isdigit() for name in row_names):
        return ["", *header]  # R's write.table
    return header


def _parse_regular(content: bytes, head: _Head, lines: int) -> list[pd.Categorical] | None:
    """The fast path. Gives up on anything but one line a row and one cell a column."""
    try:
        body = _parse_with_pandas(content, head)
    except (pd.errors.ParserError, pd.errors.EmptyDataError):
        return None
    if len(body) != len(head.header) or len(body[0]) != lines:
        return None
    # pandas pads short rows without a word, so account for every delimiter.
    delimiters = content.count(head.delimiter.encode(), head.offset)
    if content.find(b'"', head.offset) >= 0:
        for column in body:
            inside = np.array([text.count(head.delimiter) for text in cells.distinct(column)])
            delimiters -= int(inside[column.codes].sum()) if inside.any() else 0
    if delimiters != lines * (len(body) - 1):
        empty_lines = len(re.compile(rb"\n(?=\n)").findall(content, head.offset - 1))
        if delimiters != (lines - empty_lines) * (len(body) - 1):
            return None
    return body


def _parse_with_pandas(content: bytes, head: _Head) -> list[pd.Categorical]:
    stream = io.BytesIO(content)
    stream.seek(head.offset)
    chunks = pd.read_csv(
        stream,
        sep=head.delimiter,
        header=None,
        dtype=object,  # "category" would turn 007 into 7
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        chunksize=_CHUNK_CELLS // len(head.header),
    )
    texts: dict[int, list[str]] = defaultdict(list)
    codes: dict[int, list[np.ndarray]] = defaultdict(list)
    for chunk in chunks:
        for column in chunk:
            chunk_codes, found = pd.factorize(chunk[column].to_numpy())
            codes[column].append((chunk_codes + len(texts[column])).astype(np.int32))
            texts[column] += found.tolist()
    return [cells.from_codes(np.concatenate(codes.pop(c)), texts[c]) for c in texts]


def _parse_row_by_row(
    name: str, content: bytes, head: _Head, notes: list[str]
) -> list[pd.Categorical]:
    width = len(head.header)
    names = head.layout.names(head.header)
    needed = max(names.index(column) for column in head.layout.required) + 1
    named = max(position for position, column in enumerate(names) if column) + 1
    seen: list[dict[str, int]] = [{} for _ in range(width)]
    codes = [array("i") for _ in range(width)]
    short_rows = []
    for row, record in _records(name, content, head):
        if len(record) != width and "".join(record).strip():
            if len(record) < needed or "".join(record[width:]).strip():
                raise InputError(
                    f"{name}, row {row}: this row has {len(record)} cells and the header has "
                    f"{width}. Give every column one cell, and put double quotes around text or "
                    f"numbers that contain {head.delimiter!r}."
                )
            if len(record) < named:
                short_rows.append(row)
        record.extend([""] * (width - len(record)))
        for text, known, column in zip(record, seen, codes, strict=False):
            column.append(known.setdefault(text, len(known)))
    if short_rows:
        notes.append(
            f"{name}: rows that end before the last column ({len(short_rows):,}, from row "
            f"{short_rows[0]}) were read as blank in the columns that they lack."
        )
    return [cells.from_codes(np.asarray(c), list(s)) for c, s in zip(codes, seen, strict=True)]


def _records(name: str, content: bytes, head: _Head) -> Iterator[tuple[int, list[str]]]:
    stream = io.BytesIO(content)
    stream.seek(head.offset)
    # Strict, because a stray quotation mark would otherwise swallow the rows after it.
    reader = csv.reader(
        map(bytes.decode, stream), delimiter=head.delimiter, skipinitialspace=True, strict=True
    )
    row = head.first_row
    try:
        for record in reader:
            yield row, record
            row += 1
    except csv.Error:
        raise InputError(
            f"{name}, row {row}: a quoted cell does not end where it should. Close the quotation "
            'marks, and write any inside the text twice ("").'
        ) from None
