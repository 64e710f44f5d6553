"""Numbers as the report prints them. An empty value is a dash."""

import pandas as pd

EMPTY = "\N{EN DASH}"


def number(value: float | None, digits: int = 3) -> str:
    return _formatted(value, f"z,.{digits}f")


def signed(value: float | None, digits: int = 3) -> str:
    return _formatted(value, f"+z.{digits}f")


def count(value: float | None) -> str:
    return _formatted(value, ",.0f")


def percent(share: float | None, digits: int = 0) -> str:
    return _formatted(share, f"z.{digits}%")


def interval(lower: float | None, upper: float | None, digits: int = 3) -> str:
    if pd.isna(lower) or pd.isna(upper):
        return EMPTY
    return f"{number(lower, digits)} to {number(upper, digits)}"


def _formatted(value: float | None, spec: str) -> str:
    return EMPTY if pd.isna(value) else format(value, spec).replace("-", "\N{MINUS SIGN}")
