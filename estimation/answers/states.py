"""States files and reference weights. `ihme` rewrites IHME's downloads into these layouts."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimation.answers import cells, columns, limits
from estimation.answers.layouts import Layout
from estimation.answers.sheet import Sheet
from estimation.answers.tables import DEAD, FULL_HEALTH, StateInfo
from estimation.dutch import profiles as six_levels
from estimation.eq5d import profiles
from estimation.errors import InputError
from estimation.text import quote, some

MAX_NAME_LENGTH = 300
MAX_DESCRIPTION_LENGTH = 2_000
MAX_LABEL_LENGTH = 200
ADVISED_WORDS = 70

STATE_DETAILS = (
    *("category", "series", "severity_rank", "framings", "phe"),
    *("variant_of", "reference_weight", "profile"),
)
STATES_LAYOUTS = (
    Layout(
        "states", ("key", "name", "description"), STATE_DETAILS, {"description_en": "description"}
    ),
    Layout("states", ("key", "name", "profile"), ("description", *STATE_DETAILS)),
)
REFERENCE_LAYOUTS = (
    Layout("reference", ("state", "weight"), ("lower", "upper"), {"key": "state"}),
    Layout("states", ("key", "reference_weight")),
)

_LANGUAGE_COLUMN = re.compile(r"description_([a-z]{2,3}(?:_[a-z0-9]{2,8}){0,2})")
_FRAMINGS = {"chronic": "chronic", "temporary": "temporary", "both": "both"}
_ENDS = {FULL_HEALTH: 0, DEAD: 1}


@dataclass(frozen=True)
class StatesFile:
    states: tuple[StateInfo, ...]
    notes: list[str]


def parse_states(sheet: Sheet) -> StatesFile:
    if not len(sheet):
        raise InputError(f"{sheet.name} has a header but no states. Add a row for each state.")
    _check_count(sheet)
    languages = _language_columns(sheet)
    with sheet.collecting():
        keys = _unique_keys(sheet, "key")
        ranks = columns.numbers(
            sheet, "severity_rank", "a rank from 1", 1, 32_000, whole=True, default=math.nan
        )
        weights = _weights(sheet, "reference_weight")
        texts = {
            "key": keys,
            "name": columns.text(sheet, "name", MAX_NAME_LENGTH, required=True),
            "category": columns.text(sheet, "category", MAX_LABEL_LENGTH),
            "series": columns.text(sheet, "series", MAX_LABEL_LENGTH),
            "framings": columns.codes(sheet, "framings", _FRAMINGS, default="both"),
            "variant_of": _originals(sheet, keys),
            "profile": _profiles(sheet),
        }
        phe = columns.flags(sheet, "phe")
        descriptions = {
            code: columns.text(sheet, column, MAX_DESCRIPTION_LENGTH)
            for code, column in languages.items()
            if code != "en"
        }
        descriptions = {"en": _english(sheet, texts["profile"])} | descriptions
        _check_ends(sheet, keys, "reference_weight", weights)
        for column, misused in (
            ("variant_of", ~cells.blank(texts["variant_of"])),
            ("series", ~cells.blank(texts["series"])),
            ("phe", phe == "true"),
        ):
            sheet.refuse(
                keys.isin(list(_ENDS)) & misused,
                column,
                f"the keys {FULL_HEALTH} and {DEAD} are reserved for the two ends of the scale. "
                "Empty this cell, or give the state another key.",
            )
    states = tuple(
        StateInfo(
            descriptions={code: cell[i] for code, cell in descriptions.items() if cell[i]},
            severity_rank=None if np.isnan(ranks[i]) else int(ranks[i]),
            phe=phe[i] == "true" if phe[i] else None,
            reference_weight=None if np.isnan(weights[i]) else float(weights[i]),
            **{name: values[i] for name, values in texts.items()},
        )
        for i in range(len(sheet))
    )
    return StatesFile(states, sheet.notes + _advice(sheet, states, set(languages.values())))


def parse_reference(sheet: Sheet) -> pd.DataFrame:
    key_column, weight_column = sheet.layout.required
    sheet.drop(columns.missing(sheet, weight_column))
    if not len(sheet):
        raise InputError(f"{sheet.name} has no weights. Fill in the column {weight_column}.")
    _check_count(sheet)
    with sheet.collecting():
        keys = _unique_keys(sheet, key_column)
        weight, lower, upper = (_weights(sheet, c) for c in (weight_column, "lower", "upper"))
    # A weight outside its own interval is let through: a percentile interval can miss it.
    sheet.refuse(lower > upper, "lower", "the lower limit is above the upper one. Swap them.")
    index = pd.Index(list(keys), dtype="str", name="state")
    return pd.DataFrame({"weight": weight, "lower": lower, "upper": upper}, index=index)


def _check_count(sheet: Sheet) -> None:
    limits.check_limit(sheet.name, len(sheet), limits.MAX_STATES, "states", "List fewer.")


def _weights(sheet: Sheet, column: str) -> np.ndarray:
    expected = "a weight from 0 (full health) to 1 (dead)"
    return columns.numbers(sheet, column, expected, 0, 1, default=math.nan)


def _unique_keys(sheet: Sheet, column: str) -> pd.Categorical:
    keys = columns.keys(sheet, column)
    first_rows = dict(zip(keys[::-1], sheet.rows[::-1], strict=True))
    sheet.refuse(
        pd.Index(keys).duplicated() & ~cells.blank(keys),
        column,
        lambda key: (
            f"{quote(key)} is already in row {first_rows[columns.standard_key(key)]}. "
            "Give each state one row and its own key."
        ),
    )
    return keys


def _check_ends(sheet: Sheet, keys: pd.Categorical, column: str, weights: np.ndarray) -> None:
    for key, weight in _ENDS.items():
        sheet.refuse(
            (keys == key) & (np.abs(weights - weight) > 0),
            column,
            f"the key {key} is reserved for the state whose weight is {weight}. "
            "Correct the weight, or give the state another key.",
        )


def _originals(sheet: Sheet, keys: pd.Categorical) -> pd.Categorical:
    """The `variant_of` column: each variant names another state that is not itself a variant."""
    known = set(keys)
    originals = cells.convert(
        sheet["variant_of"],
        lambda key: "" if key not in known and columns.is_missing(key) else key,
    )
    variants = set(keys[~cells.blank(originals)])

    def problem(key: str) -> str:
        if key not in known:
            return f"{quote(key)} is not a key in this file. Name the original state's key."
        if key in _ENDS:
            return f"{quote(key)} is reserved and has no variants. Empty this cell."
        return f"{quote(key)} is itself a variant. Name the original state's key."

    allowed = (known - variants - set(_ENDS)) | {""}
    sheet.refuse(cells.where(originals, lambda key: key not in allowed), "variant_of", problem)
    return originals


def _profiles(sheet: Sheet) -> pd.Categorical:
    # pandas writes 21345.0 when the column has an empty cell.
    values = cells.convert(
        columns.text(sheet, "profile", MAX_LABEL_LENGTH),
        lambda cell: re.sub(r"^([0-9]{5,6})[.,]0+$", r"\1", cell),
    )
    sheet.refuse(
        cells.where(values, profiles.has_impossible_level),
        "profile",
        lambda cell: f"{quote(cell)} is not an EQ-5D-5L profile. Give five levels from 1 to 5.",
    )
    sheet.refuse(
        cells.where(values, lambda cell: bool(six_levels.problem(cell))),
        "profile",
        lambda cell: f"{quote(cell)} is not an EQ-5D+ profile. {six_levels.problem(cell)}",
    )
    return values


def _english(sheet: Sheet, levels: pd.Categorical) -> pd.Categorical:
    """The `description` column, in which an EQ-5D-5L profile speaks for an empty cell."""
    own = columns.text(sheet, "description", MAX_DESCRIPTION_LENGTH)
    written = sheet["description"]  # "NA" is an empty cell only beside a profile
    sheet.refuse(
        cells.blank(written)
        & ~cells.where(levels, profiles.is_profile)
        & ~cells.where(levels, profiles.has_impossible_level),
        "description",
        "the cell is empty. Fill it in, or give a profile of five levels from 1 to 5.",
    )
    return pd.Categorical(
        [
            profiles.describe(profile) if not text and profiles.is_profile(profile) else cell
            for text, cell, profile in zip(own, written, levels, strict=True)
        ]
    )


def _language_columns(sheet: Sheet) -> dict[str, str]:
    languages = {"en": "description"}
    for column in sheet.columns:
        if match := _LANGUAGE_COLUMN.fullmatch(column):
            languages.setdefault(match[1].replace("_", "-"), column)
    return languages


def _advice(sheet: Sheet, states: tuple[StateInfo, ...], descriptions: set[str]) -> list[str]:
    advice = []
    if long := [s.key for s in states if len(s.descriptions["en"].split()) > ADVISED_WORDS]:
        advice.append(f"descriptions over {ADVISED_WORDS} words are hard to compare: {some(long)}.")
    read = {*sheet.layout.required, *STATE_DETAILS, *descriptions}
    if unread := [sheet.headings[column] for column in sheet.columns if column not in read]:
        advice.append(f"these columns are not used: {some(unread)}.")
    return [f"{sheet.name}: {line}" for line in advice]
