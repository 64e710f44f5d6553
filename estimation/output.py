"""An estimate as text for standard output, or as files in a folder."""

import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from estimation.answers.writing import csv_text
from estimation.errors import InputError
from estimation.methods import METHODS
from estimation.result import Estimate

WEIGHTS_FILE = "weights.csv"
DRAWS_FILE = "draws.csv"
GROUPS_FILE = "groups.csv"
ATTENTION_FILE = "attention.csv"
DIAGNOSTICS_FILE = "diagnostics.json"
REPORT_FILE = "report.html"
FILES = (WEIGHTS_FILE, DRAWS_FILE, GROUPS_FILE, ATTENTION_FILE, DIAGNOSTICS_FILE, REPORT_FILE)
_TABLES = ("weights", "groups")  # parts of the JSON form that have a file of their own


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
    return _json_text(result.as_json())


FORMATS: dict[str, Callable[[Estimate], str]] = {"table": as_table, "csv": as_csv, "json": as_json}


def check_folder(folder: Path, inputs: Iterable[Path], others: Sequence[str] = ()) -> None:
    """Refuse, before the work is done, a folder that cannot take the results."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"--out needs a folder, but {existing} is a file.")
    outputs = [folder / name for name in _replaced(folder, others) if (folder / name).exists()]
    for output in outputs:
        if output.is_dir():
            raise InputError(f"--out would replace {output}, which is a folder. Choose another.")
    for source in inputs:
        if source.exists() and any(source.samefile(output) for output in outputs):
            raise InputError(f"--out would overwrite the input {source}. Choose another folder.")


def write_folder(result: Estimate, folder: Path, others: Sequence[Estimate] = ()) -> None:
    """Replace an earlier run's files with this run's, or on any failure change nothing."""
    texts = _file_texts(result)
    for other in others:
        texts |= {_of(other.method, name): text for name, text in _table_texts(other).items()}
    older = _replaced(folder, [other.method for other in others])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(prefix=".healthweights-", dir=folder) as scratch:
            _replace_files(texts, older, folder, Path(scratch))
    except OSError as error:
        raise InputError(
            f"The results cannot be written to {folder}: {error.strerror}. No file was changed."
        ) from None


def _of(method: str, name: str) -> str:
    return name.replace(".", f"-{method}.")


def _replaced(folder: Path, others: Sequence[str]) -> list[str]:
    """The files of this run and the last. A user's own weights-vas.csv is not among the last's."""
    earlier = []
    if (folder / DIAGNOSTICS_FILE).is_file():
        with suppress(OSError, ValueError, LookupError, TypeError):
            stored = json.loads((folder / DIAGNOSTICS_FILE).read_bytes())
            earlier = [
                each["method"] for each in stored["diagnostics"]["comparison"]["methods"][1:]
            ]
    methods = [method for method in METHODS if method in (*others, *earlier)]
    tables = (WEIGHTS_FILE, DRAWS_FILE, GROUPS_FILE)
    return [*FILES, *(_of(method, name) for method in methods for name in tables)]


def _file_texts(result: Estimate) -> dict[str, str]:
    from estimation.report.page import report_html  # loads matplotlib, which takes a second
    from estimation.report.summary import describe

    plain = result.as_json()
    names = {state.key: state.name for state in result.states}
    texts = _table_texts(result)
    if result.attentive is not None:
        table = result.attentive.rename_axis("respondent").reset_index(name="attentive")
        texts[ATTENTION_FILE] = csv_text(table)
    return texts | {
        DIAGNOSTICS_FILE: _json_text({key: plain[key] for key in plain if key not in _TABLES}),
        REPORT_FILE: report_html(plain, names, settings=describe(result.settings)),
    }


def _table_texts(result: Estimate) -> dict[str, str]:
    texts = {WEIGHTS_FILE: as_csv(result)}
    if result.draws is not None:
        texts[DRAWS_FILE] = csv_text(result.draws.reset_index())
    if result.groups is not None:
        texts[GROUPS_FILE] = csv_text(result.groups)
    return texts


def _replace_files(texts: dict[str, str], older: list[str], folder: Path, scratch: Path) -> None:
    for name, text in texts.items():
        (scratch / name).write_text(text, encoding="utf-8", errors="replace", newline="")
    # Every older file goes before any new one comes, so even a killed run never mixes the two.
    moves = [(folder / name, scratch / f"older-{name}") for name in older]
    moves = [move for move in moves if move[0].is_file()]
    moves += [(scratch / name, folder / name) for name in texts]
    with ExitStack() as undo:
        for source, target in moves:
            source.replace(target)
            undo.callback(target.replace, source)
        undo.pop_all()


def _json_text(plain: dict[str, Any]) -> str:
    return json.dumps(plain, indent=2, allow_nan=False) + "\n"


def _aligned(cells: list[str], pad: Callable[[str, int], str]) -> list[str]:
    width = max(map(len, cells))
    return [pad(cell, width) for cell in cells]


def _number(value: float) -> str:
    if pd.isna(value):
        return ""
    return f"{value:,}" if isinstance(value, int) else f"{value:z.4f}"
