"""Value sets, shipped or a user's own, which turn EQ-5D levels into utilities."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from estimation.answers import cells, columns
from estimation.answers.layouts import Layout
from estimation.answers.reading import read_sheet
from estimation.answers.sheet import Sheet
from estimation.answers.sources import Source
from estimation.arrays import Floats
from estimation.eq5d import tariffs
from estimation.eq5d.profiles import is_profile
from estimation.errors import InputError
from estimation.text import quote, some

DATA = Path(__file__).parent.parent / "data" / "eq5d"
DEFAULT_VALUE_SET = "belgium-3l"
VALUE_SETS: dict[str, str] = {
    "belgium-3l": "Cleemput 2010, through the crosswalk of van Hout et al. 2012",
    "uk-3l": "Dolan 1997, through the crosswalk of van Hout et al. 2012",
    "belgium-5l": "Bouckaert et al. 2022",
    "korea-5l": "Kim et al. 2016",
}

_COEFFICIENTS = Layout("value set", ("term", "coefficient"), ("value_set",))
_UTILITIES = Layout("value set by profile", ("profile", "utility"), ("value_set",))


@dataclass(frozen=True, eq=False)
class ValueSet:
    name: str
    table: Floats = field(repr=False)  # an axis per dimension, of the set's own 3 or 5 levels
    citation: str = ""
    notes: list[str] = field(default_factory=list)  # what reading its file assumed

    @property
    def levels(self) -> int:
        return len(self.table)

    def utility(self, levels: ArrayLike) -> Floats:
        """Of 5L answers: five levels, or a row of five for each. A 3L set uses the crosswalk."""
        return _look_up(self._five_level_table, levels)

    @cached_property
    def _five_level_table(self) -> Floats:
        if self.levels == 5:
            return self.table
        crossed = np.einsum("abcde,va,wb,xc,yd,ze->vwxyz", self.table, *_crosswalk(), optimize=True)
        return np.asarray(crossed)


def load_value_set(name_or_path: str) -> ValueSet:
    """A shipped value set by name, or else the one in the user's file."""
    if name_or_path in VALUE_SETS:
        return shipped_value_set(name_or_path)
    # Unlike Path.is_file, this does not raise on a name too long for the file system.
    if not os.path.isfile(name_or_path):  # noqa: PTH113
        raise InputError(
            f"The value set {name_or_path!r} is neither a file nor a shipped set. "
            f"Give the path of a file, or one of: {', '.join(VALUE_SETS)}."
        )
    return read_value_set(Path(name_or_path))


@cache
def shipped_value_set(name: str) -> ValueSet:
    if name not in VALUE_SETS:
        raise InputError(
            f"There is no value set called {name!r}. Choose from: {', '.join(VALUE_SETS)}."
        )
    rows = pd.read_csv(DATA / "value_sets.csv", index_col="term")
    own = rows.loc[rows["value_set"] == name, "coefficient"]
    coefficients = {str(term): float(value) for term, value in own.items()}
    return replace(from_coefficients(name, coefficients), citation=VALUE_SETS[name])


def from_coefficients(name: str, coefficients: Mapping[str, float]) -> ValueSet:
    return ValueSet(name, tariffs.from_coefficients(name, coefficients))


def read_value_set(source: Source) -> ValueSet:
    """From the columns `term, coefficient`, or `profile, utility`."""
    sheet = _one_set(source, (_COEFFICIENTS, _UTILITIES))
    if sheet.layout is _COEFFICIENTS:
        table = tariffs.from_coefficients(sheet.name, _coefficients(sheet))
    else:
        table = tariffs.from_utilities(sheet.name, _utilities(sheet))
    return ValueSet(sheet.name, table, notes=sheet.notes)


def read_coefficients(source: Source) -> dict[str, float]:
    """A value set in the form that a protocol can hold."""
    return _coefficients(_one_set(source, (_COEFFICIENTS,)))


def _one_set(source: Source, layouts: tuple[Layout, ...]) -> Sheet:
    sheet = read_sheet(source, layouts)
    if len(names := sorted(set(sheet["value_set"]) - {""})) > 1:
        raise InputError(f"{sheet.name} holds several value sets ({some(names)}). Keep only one.")
    return sheet


def _coefficients(sheet: Sheet) -> dict[str, float]:
    with sheet.collecting():
        sheet.refuse(
            cells.where(sheet["term"], lambda cell: tariffs.standard_term(cell) is None),
            "term",
            lambda cell: f"{quote(cell)} is not a known term. {tariffs.TERMS_ALLOWED}",
        )
        values = columns.numbers(sheet, "coefficient", "a number, such as -0.074")
    return _by_key(sheet, "term", list(sheet["term"]), values)


def _utilities(sheet: Sheet) -> dict[str, float]:
    expected = "five levels from 1 to 5, such as 21311"
    with sheet.collecting():
        numbers = columns.numbers(sheet, "profile", expected, 11111, 55555, whole=True)
        values = columns.numbers(sheet, "utility", "a utility of at most 1", high=1)
    profiles = [f"{number:.0f}" for number in numbers]
    sheet.refuse(
        [not is_profile(profile) for profile in profiles],
        "profile",
        lambda cell: f"{quote(cell)} is not allowed here. Write {expected}.",
    )
    return _by_key(sheet, "profile", profiles, values)


def _by_key(sheet: Sheet, column: str, keys: list[str], values: Floats) -> dict[str, float]:
    sheet.refuse(
        pd.Index(keys).duplicated(), column, lambda cell: f"{quote(cell)} is repeated. Keep one."
    )
    return dict(zip(keys, values.tolist(), strict=True))


def _look_up(table: Floats, levels: ArrayLike) -> Floats:
    given = np.asarray(levels)
    if given.shape[-1:] != (5,) or not np.isin(given, range(1, len(table) + 1)).all():
        raise InputError(f"An EQ-5D profile is five levels, each from 1 to {len(table)}.")
    return np.asarray(table[tuple(np.moveaxis(given.astype(np.intp) - 1, -1, 0))])


@cache
def _crosswalk() -> list[Floats]:
    """For each dimension, the chance of each 3L level (columns) given the 5L level (rows)."""
    rows = pd.read_csv(DATA / "crosswalk_transitions.csv", index_col=["dimension", "level_5l"])
    return [rows.loc[code].sort_index().to_numpy(dtype=float) for code in tariffs.DIMENSION_CODES]
