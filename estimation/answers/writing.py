"""Writing tables that the reader takes back unchanged, and that no spreadsheet runs as code."""

import csv
import io
import math
import re
import uuid
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from estimation.answers import cells
from estimation.answers.labels import Variable, Variables
from estimation.answers.layouts import column_name
from estimation.answers.states import STATE_DETAILS
from estimation.answers.tables import StateInfo
from estimation.errors import InputError

XLSX_ROWS = 1_048_575
_NAME_LENGTHS = {"dta": 32, "sav": 64}
_XLSX_CELL_LENGTH = 32_767
_RESERVED_NAMES = re.compile(
    r"all|and|by|eq|ge|gt|le|lt|ne|not|or|to|with|byte|double|float|if|in|int|long|using"
)


def states_table(states: Iterable[StateInfo]) -> pd.DataFrame:
    """States in the layout of a states file."""
    states = list(states)
    languages = sorted({code for state in states for code in state.descriptions} - {"en"})
    table: dict[str, list[Any]] = {
        "key": [state.key for state in states],
        "name": [state.name for state in states],
    }
    for code in ("en", *languages):
        column = "description" if code == "en" else f"description_{code}"
        table[column] = [state.descriptions.get(code, "") for state in states]
    table |= {name: [getattr(state, name) for state in states] for name in STATE_DETAILS}
    types = {"severity_rank": "Int64", "phe": "boolean", "reference_weight": "float64"}
    return pd.DataFrame(table).astype(types)


def csv_text(frame: pd.DataFrame, header: bool = True) -> str:
    """The table as CSV, without its index. Missing values are empty."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    if header:
        writer.writerow(_csv_cell(str(name)) for name in frame.columns)
    writer.writerows(zip(*(_cells(values, _csv_cell) for _, values in frame.items()), strict=True))
    return out.getvalue()


def write_table(frame: pd.DataFrame, path: str | Path, variables: Variables | None = None) -> None:
    """Write csv, xlsx, dta or sav, by the extension. A failure leaves an older file as it was."""
    path = Path(path)
    extension = path.suffix.lower()
    if extension not in (".csv", ".xlsx", ".dta", ".sav"):
        raise InputError(f"{path} cannot be written. End its name in .csv, .xlsx, .dta, .sav.")
    if extension == ".csv":
        write_pieces([csv_text(frame)], path)
        return
    with _replacing(path) as partial:
        if extension == ".xlsx":
            _write_xlsx(frame, partial)
        else:
            _write_statistics(frame, partial, extension[1:], variables or {})


def write_pieces(pieces: Iterable[str], path: Path) -> None:
    """Write text as it comes. A failure leaves an older file as it was."""
    with _replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        file.writelines(pieces)


def column_names(headings: Iterable[str], format: str) -> list[str]:
    """What these columns are called in a file of this format."""
    if format not in _NAME_LENGTHS:
        return list(headings)
    names: dict[str, None] = {}
    for heading in headings:
        names[_variable_name(heading, _NAME_LENGTHS[format], names)] = None
    return list(names)


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    partial = path.with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        partial.touch()
        try:
            yield partial
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"{path} cannot be written: {error}") from None


def _plain(value: Any) -> str | bool | int | float | None:
    if isinstance(value, np.generic):
        value = value.item()
    if pd.isna(value):
        return None
    if isinstance(value, bool | int) or (isinstance(value, float) and math.isfinite(value)):
        return value
    # The reader refuses NUL, and the csv module leaves a lone carriage return unquoted.
    return re.sub(r"\r\n?", "\n", str(value)).replace("\0", "")


def _cells(values: pd.Series, convert: Callable[[Any], Any] = _plain) -> np.ndarray:
    """A column's values, with each distinct one converted once."""
    if values.dtype == object:  # may mix True with 1, which count as the same value
        return np.array([convert(value) for value in values], dtype=object)
    codes, distinct = pd.factorize(values, use_na_sentinel=False)
    return np.array([convert(value) for value in distinct], dtype=object)[codes]


def _csv_cell(value: Any) -> str:
    value = _plain(value)
    if isinstance(value, str):
        return cells.escape_formula(value)
    return "" if value is None else str(value).lower()


class _ExactFloat(float):
    """XlsxWriter formats numbers with 16 digits, and some floats need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self))


def _write_xlsx(frame: pd.DataFrame, path: Path) -> None:
    import xlsxwriter

    if len(frame) > XLSX_ROWS:
        raise InputError(f"Excel holds {XLSX_ROWS:,} rows, not {len(frame):,}. Use CSV.")
    columns = [_cells(values) for _, values in frame.items()]
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.freeze_panes(1, 0)
        # The Text format keeps 007 and =x as they are when someone edits the cell.
        text = book.add_format({"num_format": "@", "text_wrap": True, "valign": "top"})
        heading = book.add_format({"num_format": "@", "bold": True})
        for index, name in enumerate(map(str, frame.columns)):
            longest = max(len(str(value)) for value in (name, *columns[index][:200]))
            sheet.set_column(index, index, min(longest + 2, 60))
            _write_xlsx_text(sheet, 0, index, name, heading)
        for row, values in enumerate(zip(*columns, strict=True), start=1):
            for index, value in enumerate(values):
                if isinstance(value, str):
                    _write_xlsx_text(sheet, row, index, value, text)
                elif isinstance(value, bool):
                    sheet.write_boolean(row, index, value)
                elif value is not None:
                    number = _ExactFloat(value) if isinstance(value, float) else value
                    sheet.write_number(row, index, number)


def _write_xlsx_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > _XLSX_CELL_LENGTH:
        raise InputError(f"row {row + 1} has more text than an Excel cell holds. Use CSV.")
    if text.startswith("<r>"):  # XlsxWriter would take this for its own markup, unescaped
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    elif text:
        sheet.write_string(row, column, text, style)


def _variable_name(heading: str, length: int, taken: Container[str]) -> str:
    """A name that Stata and SPSS allow. The reader ignores a final underscore."""
    name = column_name(heading)
    if not name[:1].isalpha() or re.match(r"str\d", name):
        name = f"v{name}"
    stem = f"{name}_" if _RESERVED_NAMES.fullmatch(name) else name
    suffixes = chain([""], (f"_{number}" for number in count(2)))
    names = (stem.encode()[: length - len(s)].decode(errors="ignore") + s for s in suffixes)
    return next(name for name in names if name not in taken)


def _statistics_column(values: pd.Series) -> pd.Series:
    """Only numbers and text: true and false become 1 and 0."""
    if pd.api.types.is_numeric_dtype(values):
        return pd.Series(values.to_numpy(float, na_value=np.nan)).replace([np.inf, -np.inf], np.nan)
    plain = _cells(values)
    if len(plain) and not any(isinstance(value, str) for value in plain):
        return pd.Series(plain, dtype=float)
    return pd.Series(["" if v is None else str(v) for v in plain], dtype=object)


def _numbered(values: pd.Series, variable: Variable) -> pd.Series | None:
    """The codes as their numbers. None if any value is not a code, as an imported one may be."""
    if not (numbers := variable.numbers()):
        return None
    texts = pd.Series(_cells(values, _csv_cell))
    return texts.map(numbers).astype(float) if texts.isin([*numbers, ""]).all() else None


def _write_statistics(frame: pd.DataFrame, path: Path, format: str, variables: Variables) -> None:
    import pyreadstat

    table, labels = {}, {}
    value_labels: dict[str, Any] = {}
    names = column_names(map(str, frame.columns), format)
    for name, (heading, values) in zip(names, frame.items(), strict=True):
        variable = variables.get(str(heading), Variable(""))
        numbered = _numbered(values, variable)
        table[name] = _statistics_column(values) if numbered is None else numbered
        if numbered is not None:
            value_labels[name] = variable.value_labels()
        if label := " ".join(variable.label.split()):
            # Stata allows 80 characters, and SPSS 255 bytes.
            label = label[:80] if format == "dta" else label
            labels[name] = label.encode()[:255].decode(errors="ignore")
    about: dict[str, Any] = {"column_labels": labels, "variable_value_labels": value_labels}
    if format == "dta":
        pyreadstat.write_dta(pd.DataFrame(table), path, version=14, **about)
    else:
        pyreadstat.write_sav(pd.DataFrame(table), path, row_compress=True, **about)
