"""Columns of text, held as categoricals so that work is done once per distinct value."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import datetime, time
from typing import Any

import numpy as np
import pandas as pd

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_FORMULA = re.compile(r"['\s]*[=+\-@]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def tidy(text: str) -> str:
    """Drop the differences that nobody can see: padding, line endings, composed accents."""
    text = text.strip()
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.strip(_INVISIBLE).strip())
    return re.sub(r"\r+\n?", "\n", text) if "\r" in text else text


def escape_formula(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run on opening a CSV file."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def tidy_csv(text: str) -> str:
    """Tidy, undo `escape_formula`, and unwrap `="007"`, which exports use to keep zeros."""
    text = tidy(text)
    if not text.startswith(("'", "=")):
        return text
    if text[0] == "'" and _FORMULA.match(text):
        return tidy(text[1:])
    wrapped = _TEXT_FORMULA.fullmatch(text)
    return tidy(wrapped[1]) if wrapped else text


def distinct(column: pd.Categorical) -> list[str]:
    return column.categories.tolist()


def from_codes(codes: np.ndarray, texts: Sequence[str]) -> pd.Categorical:
    """The column `texts[codes]`, with sorted categories. Texts may repeat."""
    categories = sorted(dict.fromkeys(texts))
    position = {text: index for index, text in enumerate(categories)}
    recode = np.array([position[text] for text in texts], dtype=np.int32)
    return pd.Categorical.from_codes(recode[codes], pd.Index(categories, dtype="str"))


def constant(text: str, length: int) -> pd.Categorical:
    return from_codes(np.zeros(length, dtype=np.int8), [text])


def convert(column: pd.Categorical, change: Callable[[str], str]) -> pd.Categorical:
    before = distinct(column)
    after = [change(text) for text in before]
    return column if after == before else from_codes(column.codes, after)


def where(column: pd.Categorical, test: Callable[[str], object]) -> np.ndarray:
    """The rows whose text passes a test."""
    return np.array([bool(test(text)) for text in distinct(column)], dtype=bool)[column.codes]


def blank(column: pd.Categorical) -> np.ndarray:
    return np.asarray(column == "")


def select(column: pd.Categorical, keep: np.ndarray) -> pd.Categorical:
    """The chosen rows, without the categories that only the others had."""
    codes = column.codes[keep]
    used = np.bincount(codes, minlength=len(column.categories)) > 0
    return pd.Categorical.from_codes((np.cumsum(used) - 1)[codes], column.categories[used])


def as_text(value: Any) -> str:
    """A typed cell, as a CSV would hold it."""
    if isinstance(value, str):
        return tidy(value)
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e21 else str(float(value))
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return str(value)
