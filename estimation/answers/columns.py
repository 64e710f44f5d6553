"""Typed columns from a sheet's text. A wrong cell is refused with its file, row and column."""

import math
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from estimation.answers import cells
from estimation.answers.layouts import squash
from estimation.answers.limits import MAX_KEY_LENGTH
from estimation.answers.sheet import Sheet
from estimation.answers.tables import RESERVED_KEYS
from estimation.text import quote, some

# How R, Stata, SPSS, Excel, pandas and databases write an empty cell.
_MISSING = {"", ".", "-", "na", "n/a", "#n/a", "<na>", "nan", "null", "#null!", "none", "\\n"}
_NO_ANSWER_LABEL = re.compile(r"do(nt|not)know|refus|missing|noanswer|notapplicable|prefernot|skip")
# With the words that Excel writes for TRUE and FALSE in its commonest European languages.
_TRUE = "true t yes y 1 wahr vrai waar verdadero verdadeiro vero sant igaz prawda"
_FALSE = "false f no n 0 falsch faux onwaar falso falskt hamis fałsz"
_FLAGS = dict.fromkeys(_TRUE.split(), "true") | dict.fromkeys(_FALSE.split(), "false")
_RESERVED = {squash(key): key for key in RESERVED_KEYS}

_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_PLAIN_SIGNS = str.maketrans("\u2212\u2013\u2019\xa0\u202f\u2009", "--'   ")
_PLAIN_SIGNS |= {code + 0xFEE0: code for code in range(0x21, 0x7F)}  # full-width forms


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def missing(sheet: Sheet, column: str) -> np.ndarray:
    """The rows with no value in a column of numbers or codes. Not for keys: `NA` is a key."""
    labels = sheet.label_codes.get(column, {})
    return cells.where(
        sheet[column],
        # "None" as a label is an answer (no problems), not an empty cell.
        lambda text: _NO_ANSWER_LABEL.search(squash(text)) if text in labels else is_missing(text),
    )


def text(sheet: Sheet, column: str, max_length: int, *, required: bool = False) -> pd.Categorical:
    values = sheet[column]
    if required:
        sheet.refuse(cells.blank(values), column, "the cell is empty. Fill it in.")
    elif "" not in values.categories:  # R writes NA for every empty cell
        values = cells.convert(values, lambda cell: "" if cell == "NA" else cell)
    sheet.refuse(
        cells.where(values, lambda cell: len(cell) > max_length),
        column,
        lambda cell: f"{quote(cell)} has {len(cell):,} characters. Shorten it to {max_length:,}.",
    )
    return values


def keys(sheet: Sheet, column: str) -> pd.Categorical:
    """State keys, exactly as written, but for `Dead`, `Full health` and the like."""
    values = text(sheet, column, MAX_KEY_LENGTH, required=True)
    sheet.refuse(
        cells.where(values, lambda cell: re.search(r"[\x00-\x1f\x7f]", cell)),
        column,
        lambda cell: f"{quote(cell)} has a line break or control character. Remove it.",
    )
    return cells.convert(values, standard_key)


def standard_key(key: str) -> str:
    return _RESERVED.get(re.sub(r"[\s_-]", "", key.lower()), key)


def codes(
    sheet: Sheet,
    column: str,
    meanings: Mapping[str, str],
    *,
    default: str | None = None,
    allowed: str = "",
) -> pd.Categorical:
    """A column of codes, in any letter case or spacing. Without a default, none may be blank."""
    by_spelling = {_spelling(code): meaning for code, meaning in meanings.items()}
    labels = sheet.label_codes.get(column, {})

    def meaning(cell: str) -> str | None:
        if is_missing(cell) and cell not in labels:
            return default
        return by_spelling.get(_spelling(cell), by_spelling.get(labels.get(cell, "")))

    remedy = f"Write {allowed or 'one of: ' + ', '.join(meanings)}."
    sheet.refuse(
        cells.where(sheet[column], lambda cell: meaning(cell) is None),
        column,
        lambda cell: f"{quote(cell) if cell else 'an empty cell'} is not allowed here. {remedy}",
    )
    return cells.convert(sheet[column], lambda cell: meaning(cell) or "")


def _spelling(code: str) -> str:
    value = parse_number(code)
    return squash(code) if value is None else f"{value:g}"


def flags(sheet: Sheet, column: str) -> pd.Categorical:
    """`true`, `false`, or "" where blank."""
    return codes(sheet, column, _FLAGS, default="", allowed="true or false")


def parse_number(cell: str, *, thousands: bool = False) -> float | None:
    """A finite number with a decimal point or comma. `thousands` settles what `1,500` means."""
    cell = cell.translate(_PLAIN_SIGNS)
    grouped, decimal = _GROUPED.fullmatch(cell), _DECIMAL.fullmatch(cell)
    if grouped and (thousands or not decimal):
        value = float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    elif decimal:
        value = float(cell.replace(",", "."))
    else:
        return None
    return value if math.isfinite(value) else None


def numbers(
    sheet: Sheet,
    column: str,
    expected: str,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    whole: bool = False,
    thousands: bool = False,
    default: float | None = None,
    only: np.ndarray | None = None,
) -> np.ndarray:
    """A column of floats from `low` to `high`, which `expected` describes to the user.

    Without a default, none may be blank. `only` limits the check to some rows.
    """
    labels = sheet.label_codes.get(column, {})
    texts = cells.distinct(sheet[column])
    parsed = [_number(cell, labels.get(cell), thousands) for cell in texts]
    values = np.array(parsed, dtype=float)[sheet[column].codes]
    valid = (values >= low) & (values <= high)
    if whole:
        valid &= values == np.round(values)
    if default is not None:
        empty = missing(sheet, column)
        values[empty] = default
        valid |= empty
    sheet.refuse(
        ~valid if only is None else ~valid & only,
        column,
        lambda cell: (
            f"{quote(cell) if cell else 'an empty cell'} is not allowed here. Write {expected}."
        ),
    )
    if coded := [f"{labels[t]} = {t}" for t in texts if t in labels and parse_number(t) is None]:
        sheet.note(f"column {column} was read by its codes: {some(sorted(coded))}.")
    return values


def _number(cell: str, code: str | None, thousands: bool) -> float | None:
    value = parse_number(cell, thousands=thousands)
    if value is not None or code is None:
        return value
    # The code stands in for a label in words, unless they disagree: 1 = "1,500 people".
    value = parse_number(code)
    in_label = re.search(r"\d+([.,]\d+)*", cell)
    return None if in_label and parse_number(in_label[0], thousands=thousands) != value else value
