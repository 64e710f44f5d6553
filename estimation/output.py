"""An estimate as text for standard output."""

import json
from collections.abc import Callable
from typing import Any

import pandas as pd

from estimation.answers.writing import csv_text
from estimation.result import Estimate
from estimation.text import printable


def as_table(result: Estimate) -> str:
    """For reading: mildest state first, rounded, with the notes last and no empty columns."""
    frame = result.weights.sort_values(["weight", "score"], ascending=[True, False], kind="stable")
    numbers = frame.drop(columns=["state", "note"]).dropna(axis="columns", how="all")
    columns = [
        _aligned(["state", *map(printable, frame["state"])], str.ljust),
        *(_aligned([name, *map(_number, numbers[name])], str.rjust) for name in numbers),
        ["note", *map(printable, frame["note"])],
    ]
    return _lines(columns) + ("" if result.groups is None else _groups_side_by_side(result, frame))


def _groups_side_by_side(result: Estimate, pool: pd.DataFrame) -> str:
    assert result.groups is not None
    quantity = "weight" if pool["weight"].notna().any() else "score"
    wide = result.groups.pivot(index="state", columns="group", values=quantity).loc[pool["state"]]
    columns = [
        _aligned(["state", *map(printable, wide.index)], str.ljust),
        *(_aligned([printable(name), *map(_number, wide[name])], str.rjust) for name in wide),
    ]
    heading = f"Each group's {quantity}. --out and --format json add intervals and notes."
    return f"\n{heading}\n{_lines(columns)}"


def plain_table(frame: pd.DataFrame) -> str:
    """Any table for reading: text to the left, rounded numbers to the right."""
    return _lines(
        [
            _aligned([name, *map(_number, frame[name])], str.rjust)
            if pd.api.types.is_numeric_dtype(frame[name])
            else _aligned([name, *map(printable, frame[name])], str.ljust)
            for name in frame.columns
        ]
    )


def _lines(columns: list[list[str]]) -> str:
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def as_csv(result: Estimate) -> str:
    return csv_text(result.weights)


def as_json(result: Estimate) -> str:
    return json_text(result.as_json())


FORMATS: dict[str, Callable[[Estimate], str]] = {"table": as_table, "csv": as_csv, "json": as_json}


def json_text(plain: dict[str, Any]) -> str:
    return json.dumps(plain, indent=2, allow_nan=False) + "\n"


def _aligned(cells: list[str], pad: Callable[[str, int], str]) -> list[str]:
    width = max(map(len, cells))
    return [pad(cell, width) for cell in cells]


def _number(value: float) -> str:
    if pd.isna(value):
        return ""
    return f"{value:,}" if isinstance(value, int) else f"{value:z.4f}"
