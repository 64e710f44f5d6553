"""The one reader: any file in, sheets of text out.

A new kind of file needs a `Layout`, a call to `read_sheet`, and the parsers in `columns`.
"""

import re
from collections.abc import Sequence

from estimation.answers.delimited import read_delimited
from estimation.answers.layouts import Layout
from estimation.answers.sheet import Sheet
from estimation.answers.sources import Source, load
from estimation.answers.statistics_files import read_statistics_file
from estimation.answers.workbooks import read_workbook
from estimation.errors import InputError

_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
_UNREAD_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook. Save it as plain xlsx",
    b"\x1f\x8b": "compressed. Unpack it, or export it as CSV if it is an R data file",
    b"%PDF-": "a PDF. Give a CSV, TSV, xlsx, Stata or SPSS file",
}


def read_sheets(source: Source, layouts: Sequence[Layout]) -> list[Sheet]:
    """The tables of a file, at most one of each kind. Only a workbook can have several.

    The content decides the format, because extensions are often wrong.
    """
    upload = load(source)
    for signature, problem in _UNREAD_FORMATS.items():
        if upload.content.startswith(signature):
            raise InputError(f"{upload.name} is {problem}.")
    if _STATA.match(upload.content):
        return [read_statistics_file(upload, layouts, "Stata")]
    if upload.content.startswith((b"$FL2", b"$FL3")):
        return [read_statistics_file(upload, layouts, "SPSS")]
    if not upload.content.startswith(b"PK\x03\x04"):
        return [read_delimited(upload, layouts)]
    by_kind: dict[str, Sheet] = {}
    for sheet in read_workbook(upload, layouts):
        first = by_kind.setdefault(sheet.layout.kind, sheet)
        if first is not sheet:
            raise InputError(
                f"{first.name} and {sheet.name} both hold {sheet.layout.kind}, and one may be a "
                "copy. Delete or hide one, or save each as a file of its own."
            )
    return list(by_kind.values())


def read_sheet(source: Source, layouts: Sequence[Layout]) -> Sheet:
    """The table with one of these layouts; from a workbook, the one whose layout comes first."""
    return min(read_sheets(source, layouts), key=lambda sheet: layouts.index(sheet.layout))
