"""An estimate as text for standard output, or as files in a folder."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from estimation.answers.writing import csv_text, write_table
from estimation.errors import InputError
from estimation.result import Estimate

WEIGHTS_FILE = "weights.csv"
DRAWS_FILE = "draws.csv"


def printable(text: str) -> str:
    """Users' text with nothing left in it that a terminal would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def as_table(result: Estimate) -> str:
    """For reading: mildest state first, rounded, with the notes last and no empty columns."""
    frame = result.weights.sort_values(["weight", "score"], ascending=[True, False], kind="stable")
    numbers = frame.drop(columns=["state", "note"]).dropna(axis="columns", how="all")
    columns = [
        _aligned(["state", *map(printable, frame["state"])], str.ljust),
        *(_aligned([name, *map(_number, numbers[name])], str.rjust) for name in numbers),
        ["note", *map(printable, frame["note"])],
    ]
    return "".join("  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True))


def as_csv(result: Estimate) -> str:
    return csv_text(result.weights)


def as_json(result: Estimate) -> str:
    return json.dumps(result.as_json(), indent=2, allow_nan=False) + "\n"


FORMATS: dict[str, Callable[[Estimate], str]] = {"table": as_table, "csv": as_csv, "json": as_json}


def check_folder(folder: Path, inputs: Iterable[Path]) -> None:
    """Refuse, before the work is done, a folder that cannot take the results."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"--out needs a folder, but {existing} is a file.")
    outputs = [path for path in (folder / WEIGHTS_FILE, folder / DRAWS_FILE) if path.exists()]
    for source in inputs:
        if source.exists() and any(source.samefile(output) for output in outputs):
            raise InputError(f"--out would overwrite the input {source}. Choose another folder.")


def write_folder(result: Estimate, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    # An earlier run's draws must not be left to pass for those of these weights.
    (folder / DRAWS_FILE).unlink(missing_ok=True)
    write_table(result.weights, folder / WEIGHTS_FILE)
    if result.draws is not None:
        write_table(result.draws.reset_index(), folder / DRAWS_FILE)


def _aligned(cells: list[str], pad: Callable[[str, int], str]) -> list[str]:
    width = max(map(len, cells))
    return [pad(cell, width) for cell in cells]


def _number(value: float) -> str:
    if pd.isna(value):
        return ""
    return f"{value:,}" if isinstance(value, int) else f"{value:z.4f}"
