"""`healthweights yld`: a file of cases in, years lived with disability out."""

import argparse
import json
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from estimation import yld
from estimation.answers import cells, columns
from estimation.answers.layouts import Layout
from estimation.answers.reading import read_sheet
from estimation.answers.sheet import Sheet
from estimation.answers.writing import csv_text
from estimation.errors import InputError
from estimation.output import FORMATS, plain_table
from estimation.published import REFERENCES, load_reference
from estimation.result import plain
from estimation.text import quote, some

_CASES_LAYOUTS = tuple(
    Layout("cases", ("state", *given), ("label", *yld.INPUTS), {"key": "state"})
    for given in (["prevalence"], ["incidence", "duration"])
)
_DRAWS_LAYOUT = Layout("draws", ("state", "draw_0"), aliases={"key": "state"}, wide=True)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="healthweights yld",
        description="Turn numbers of cases into years lived with disability.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "cases",
        type=Path,
        metavar="CASES_FILE",
        help="columns: state (a key, or several joined by +), perhaps label, and either "
        "prevalence or incidence and duration (years)",
    )
    add(
        "--weights",
        required=True,
        metavar="NAME_OR_FILE",
        help=f"{', '.join(REFERENCES)}, or a file with state, weight, lower and upper",
    )
    add("--draws", type=Path, metavar="FILE", help="those weights' draws: state, draw_0, ...")
    add("--format", choices=FORMATS, default="table", help="(default: %(default)s)")
    return parser.parse_args(argv[1:])


def calculate(options: argparse.Namespace) -> yld.Burden:
    sheets = [read_sheet(options.cases, _CASES_LAYOUTS)]
    cases, draws = _cases(sheets[0]), None
    if options.draws:
        sheets.append(read_sheet(options.draws, [_DRAWS_LAYOUT]))
        draws = _draws(sheets[1])
    weights = load_reference(options.weights)
    burden = yld.years_lived_with_disability(cases, weights.table, draws)
    notes = [*(note for sheet in sheets for note in sheet.notes), *weights.notes]
    return replace(burden, warnings=[*notes, *burden.warnings])


def as_text(burden: yld.Burden, options: argparse.Namespace) -> str:
    if options.format == "json":
        body = {"weights": options.weights, **plain(burden)}
        return json.dumps(body, indent=2, allow_nan=False) + "\n"
    if options.format == "csv":
        return csv_text(burden.table())
    return plain_table(burden.table().drop(columns=list(yld.INPUTS)))


def _cases(sheet: Sheet) -> list[yld.Cases]:
    if not len(sheet):
        raise InputError(f"{sheet.name} has a header but no rows. Add a row for each state.")
    with sheet.collecting():
        states = columns.text(sheet, "state", yld.MAX_STATE_LENGTH, required=True)
        labels = columns.text(sheet, "label", yld.MAX_LABEL_LENGTH)
        numbers = [columns.numbers(sheet, n, "a number", default=math.nan) for n in yld.INPUTS]
        _check_separators(sheet)
    read = ("state", "label", *yld.INPUTS)
    if unread := [heading for name, heading in sheet.headings.items() if name not in read]:
        sheet.note(f"these columns are not used: {some(unread)}.")
    given = [[None if math.isnan(x) else x for x in column.tolist()] for column in numbers]
    places = [f"{sheet.name}, row {row}" for row in sheet.rows]
    keys = cells.convert(states, columns.standard_key)
    return [yld.Cases(*row) for row in zip(keys, *given, labels, places, strict=True)]


def _check_separators(sheet: Sheet) -> None:
    """1,500 or 1.500 cases may be one and a half, or a thousand times as many."""
    commas = any("," in cell for name in yld.INPUTS for cell in cells.distinct(sheet[name]))
    for name in ("prevalence", "incidence"):
        unclear = cells.where(
            sheet[name],
            lambda cell: columns.parse_number(cell) != columns.parse_number(cell, thousands=True),
        )
        if commas:
            sheet.refuse(
                unclear,
                name,
                lambda cell: (
                    f"{quote(cell)} could hold thousands or decimals. "
                    f"Write {re.sub('[.,]', '', cell)} or {cell}0."
                ),
            )
        elif unclear.any():
            example = quote(sheet[name][int(unclear.argmax())])
            sheet.note(f"the point in a {name} such as {example} was read as a decimal point.")


def _draws(sheet: Sheet) -> pd.DataFrame:
    if not len(sheet):
        raise InputError(f"{sheet.name} has a header but no draws. Add a row for each state.")
    names = [name for name in sheet.columns if re.fullmatch(r"draw_?\d+", name)]
    with sheet.collecting():
        keys = pd.Index(list(columns.keys(sheet, "state")))
        sheet.refuse(keys.duplicated(), "state", lambda key: f"{quote(key)} has two rows.")
        draws = [columns.numbers(sheet, name, "a weight", default=math.nan) for name in names]
    return pd.DataFrame(np.transpose(draws), keys, names)
