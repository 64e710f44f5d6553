"""The kinds of answer file: their layouts, and how each becomes its table."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from estimation.answers import cells, columns, limits
from estimation.answers.layouts import Layout, squash
from estimation.answers.sheet import Sheet
from estimation.answers.tables import COLUMNS, DEATHS, ORDER_UNKNOWN
from estimation.text import quote

Columns = dict[str, Any]

KEY_COLUMNS = ("state", "state_a", "state_b", "milder", "worse")
_ID = {"respondent_id": "respondent"}
_PAIR_DETAILS = ("framing", "retest")
_DIMENSIONS = COLUMNS["eq5d"][2:]
_MAX_PEOPLE = 1e12
_MAX_ID_LENGTH = 200

_WINNER_LOSER = Layout("pairs", ("winner", "loser"), ("respondent", *_PAIR_DETAILS), _ID)
_CODED_PAIRS = Layout("pairs", ("respondent", "state_1", "state_2", "y"), _PAIR_DETAILS, _ID)
_CODED_PHE = Layout("phe", ("respondent", "state", "n_cases", "y"), ("deaths",), _ID)
LAYOUTS = (
    Layout("pairs", COLUMNS["pairs"][:4], _PAIR_DETAILS, _ID),
    Layout("phe", COLUMNS["phe"][:4], ("deaths",), _ID),
    Layout("ratings", COLUMNS["ratings"][:4], ("panel", "round"), _ID),
    Layout("placements", COLUMNS["placements"][:4], ("round",), _ID),
    Layout("eq5d", COLUMNS["eq5d"], (), _ID | {"usual_activities": "activities"}),
    _WINNER_LOSER,
    _CODED_PAIRS,
    _CODED_PHE,
)


def answer_table(sheet: Sheet) -> pd.DataFrame:
    """The kind's own columns, validated, and then the file's other columns as text."""
    layout = sheet.layout
    for column in layout.required:
        if column in (*KEY_COLUMNS, "winner", "loser", "state_1", "state_2"):
            check_state_count(f"{sheet.name}, column {column}", len(sheet[column].categories) - 1)
    parsed = _PARSERS[layout.kind](sheet)
    table = {name: parsed.pop(name) for name in COLUMNS[layout.kind]} | parsed
    for name, values in sheet.columns.items():
        if name not in (*layout.required, *layout.optional):
            table.setdefault(name, values)
    return pd.DataFrame(table, copy=False)


def check_state_count(name: str, count: int) -> None:
    remedy = "Check that the keys name states, not answers or people."
    limits.check_limit(name, count, limits.MAX_STATES, "different states", remedy)


def _respondents(sheet: Sheet) -> pd.Categorical:
    if "respondent" in sheet:
        ids = columns.text(sheet, "respondent", _MAX_ID_LENGTH, required=True)
        # pandas writes whole numbers as 12.0 in a column that once had a gap.
        if all(re.fullmatch(r"\d+\.0", name) for name in cells.distinct(ids)):
            return cells.convert(ids, lambda name: name.removesuffix(".0"))
        return ids
    sheet.note(
        "there is no respondent column, so each row counts as a different person. "
        "Intervals are too narrow if people gave several answers."
    )
    return cells.from_codes(np.arange(len(sheet)), [f"{sheet.name}:{row}" for row in sheet.rows])


def _rounds(sheet: Sheet) -> np.ndarray:
    return columns.numbers(sheet, "round", "a round from 1 to 999", 1, 999, whole=True, default=1)


def _same(first: pd.Categorical, second: pd.Categorical) -> np.ndarray:
    return second.categories.get_indexer(first.categories)[first.codes] == second.codes


def _pairs(sheet: Sheet) -> Columns:
    if sheet.layout is _WINNER_LOSER:
        first, second = "winner", "loser"
        unanswered = columns.missing(sheet, first) & columns.missing(sheet, second)
        unanswered &= _same(sheet[first], sheet[second])
    elif sheet.layout is _CODED_PAIRS:
        first, second = "state_1", "state_2"
        unanswered = columns.missing(sheet, "y")
    else:
        first, second = "state_a", "state_b"
        unanswered = columns.missing(sheet, "healthier")
        if unanswered.any():
            names_a_state = np.logical_or(*_named_sides(sheet))  # the state may be called NA
            unanswered &= cells.blank(sheet["healthier"]) | ~names_a_state
    sheet.skip(unanswered, "a blank answer")
    framings = {"chronic": "chronic", "temporary": "temporary"}
    with sheet.collecting():
        table: Columns = {
            "respondent": _respondents(sheet),
            "state_a": columns.keys(sheet, first),
            "state_b": columns.keys(sheet, second),
            "healthier": _healthier(sheet),
            "framing": columns.codes(sheet, "framing", framings, default=""),
            "retest": np.asarray(columns.flags(sheet, "retest") == "true"),
        }
        sheet.refuse(
            _same(table["state_a"], table["state_b"]) & ~cells.blank(table["state_a"]),
            second,
            lambda key: f"{quote(key)} is compared with itself. Correct or delete the row.",
        )
    if sheet.layout is _WINNER_LOSER:
        table[ORDER_UNKNOWN] = cells.constant("true", len(sheet))
    return table


def _named_sides(sheet: Sheet) -> tuple[np.ndarray, np.ndarray]:
    """Where `healthier` holds the first state's key, and where the second's."""
    answer, *sides = (sheet[column] for column in ("healthier", "state_a", "state_b"))
    a, b = (_same(answer, side) for side in sides)
    answer, *sides = (
        cells.convert(values, lambda key: columns.standard_key(key).casefold())
        for values in (answer, *sides)
    )
    loosely_a, loosely_b = (_same(answer, side) for side in sides)
    return a | (loosely_a & ~b), b | (loosely_b & ~a)


def _healthier(sheet: Sheet) -> pd.Categorical:
    if sheet.layout is _WINNER_LOSER:
        return cells.constant("a", len(sheet))
    if sheet.layout is _CODED_PAIRS:
        allowed = "1 if the first state is healthier, or 0"
        return columns.codes(sheet, "y", {"1": "a", "0": "b"}, allowed=allowed)
    labels = sheet.label_codes.get("healthier", {})

    def says(side: str) -> np.ndarray:
        return cells.where(
            sheet["healthier"],
            lambda cell: squash(cell) in (side, f"state{side}") or labels.get(cell) == side,
        )

    letter_a, letter_b = says("a"), says("b")
    key_a, key_b = _named_sides(sheet)
    is_letter, is_key = letter_a | letter_b, key_a | key_b
    sheet.refuse(
        ~is_letter & ~is_key,
        "healthier",
        lambda cell: f"{quote(cell)} is not one of this row's states. Write a, b or a state's key.",
    )
    # A state may itself be called "a" or "b". Then the other rows show which is meant.
    uses_letters, uses_keys = (is_letter & ~is_key).any(), (is_key & ~is_letter).any()
    if uses_letters == uses_keys:
        sheet.refuse(
            is_letter & is_key & (letter_b != key_b),
            "healthier",
            lambda cell: (
                f"{quote(cell)} could mean a side or the state of that name. "
                "Rename the state, or use the columns winner and loser."
            ),
        )
    second = np.where(is_key if uses_keys else ~is_letter, key_b, letter_b)
    return cells.from_codes(second.astype(np.int8), ["a", "b"])


def _phe(sheet: Sheet) -> Columns:
    if sheet.layout is _CODED_PHE:
        cases, chosen, meanings = "n_cases", "y", {"1": "deaths", "0": "cases"}
    else:
        cases, chosen, meanings = "cases", "chosen", {"deaths": "deaths", "cases": "cases"}
    sheet.skip(columns.missing(sheet, chosen), "a blank answer")

    def people(column: str, default: int | None) -> np.ndarray:
        expected = "a whole number of people, such as 1500"
        return columns.numbers(
            sheet, column, expected, 1, _MAX_PEOPLE, whole=True, thousands=True, default=default
        )

    with sheet.collecting():
        table: Columns = {
            "respondent": _respondents(sheet),
            "state": columns.keys(sheet, "state"),
            "cases": people(cases, None),
            "chosen": columns.codes(sheet, chosen, meanings),
            "deaths": people("deaths", DEATHS),
        }
    sheet.refuse(
        table["cases"] <= table["deaths"],
        cases,
        lambda cell: (
            f"a bid of {quote(cell)} cases implies a weight of 1 or more. It must be "
            "above the number of deaths, which is 1000 unless a deaths column says otherwise."
        ),
    )
    return _with_integers(table, "cases", "deaths")


def _ratings(sheet: Sheet) -> Columns:
    sheet.skip(columns.missing(sheet, "value"), "a blank answer")
    scales = {
        ("vas",): ("a VAS rating from 0 to 100", 0, 100),
        ("sg", "tto"): ("a utility of at most 1 (below 0 is worse than dead)", -np.inf, 1),
        ("pto1", "pto2"): ("a number of persons, 1000 or more", 1000, np.inf),
    }
    with sheet.collecting():
        table: Columns = {
            "respondent": _respondents(sheet),
            "state": columns.keys(sheet, "state"),
            "task": columns.codes(sheet, "task", {t: t for tasks in scales for t in tasks}),
            "value": np.full(len(sheet), np.nan),
            "panel": columns.text(sheet, "panel", _MAX_ID_LENGTH),
            "round": _rounds(sheet),
        }
        for tasks, (expected, low, high) in scales.items():
            rows = table["task"].isin(tasks)
            if rows.any():
                table["value"][rows] = columns.numbers(
                    sheet, "value", expected, low, high, thousands="pto1" in tasks, only=rows
                )[rows]
    if len(far_below := sheet.rows[table["value"] < -1]):
        sheet.note(
            f"utilities below -1 ({len(far_below):,}, from row {far_below[0]}) count as worse "
            "than dead. If they are codes for no answer, make those cells empty."
        )
    return _with_integers(table, "round")


def _placements(sheet: Sheet) -> Columns:
    # NA beside a key is a key. NA twice is how R writes an unanswered row.
    unanswered = columns.missing(sheet, "milder") & _same(sheet["milder"], sheet["worse"])
    sheet.skip(unanswered, "a blank answer")
    with sheet.collecting():
        table: Columns = {
            "respondent": _respondents(sheet),
            **{column: columns.keys(sheet, column) for column in ("state", "milder", "worse")},
            "round": _rounds(sheet),
        }
    return _with_integers(table, "round")


def _eq5d(sheet: Sheet) -> Columns:
    incomplete = np.logical_or.reduce([columns.missing(sheet, d) for d in _DIMENSIONS])
    sheet.skip(incomplete, "a blank answer")
    with sheet.collecting():
        table: Columns = {"respondent": _respondents(sheet), "state": columns.keys(sheet, "state")}
        for column in _DIMENSIONS:
            table[column] = columns.numbers(sheet, column, "a level from 1 to 5", 1, 5, whole=True)
    return _with_integers(table, *_DIMENSIONS)


def _with_integers(table: Columns, *names: str) -> Columns:
    return table | {name: table[name].astype(np.int64) for name in names}


_PARSERS: dict[str, Callable[[Sheet], Columns]] = {
    "pairs": _pairs,
    "phe": _phe,
    "ratings": _ratings,
    "placements": _placements,
    "eq5d": _eq5d,
}
