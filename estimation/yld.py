"""Years lived with disability: cases times weight, with intervals from the weights' draws."""

import difflib
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtri

from estimation.arrays import Floats
from estimation.errors import InputError
from estimation.intervals import FEW_REPLICATES, PERCENTILES, USABLE_SHARE
from estimation.text import quote, some

MAX_CASES = 1e12
MAX_DURATION = 150
MAX_COMBINED = 20
MAX_STATE_LENGTH = 1_000
MAX_LABEL_LENGTH = 200
INPUTS = ("prevalence", "incidence", "duration")

WEIGHTS_ONLY = "Intervals cover the weights' uncertainty only, not that of the cases or durations."
APPROXIMATE = (
    "These weights have intervals but no draws, so draws were made to match each interval, with "
    "all states high or low together. For combined states and the total, that is an approximation."
)
NOT_WEIGHTS = "Method scores gives scores, which are not weights. Use another method's results."

_MADE_DRAWS = 1001  # puts a draw exactly on each of the PERCENTILES
_EDGE = 1e-12  # 0 and 1 have no logit
_ROUNDING = 0.001


@dataclass(frozen=True)
class Cases:
    state: str  # a key, or several joined by +
    prevalence: float | None = None
    incidence: float | None = None
    duration: float | None = None  # years
    label: str = ""
    place: str = ""  # where the row came from, for messages


@dataclass(frozen=True)
class Total:
    yld: float
    yld_lower: float
    yld_upper: float
    note: str


@dataclass(frozen=True)
class Burden:
    rows: pd.DataFrame  # state, label, INPUTS, weight, lower, upper, then the fields of Total
    total: Total
    warnings: list[str]

    def table(self) -> pd.DataFrame:
        """The rows, then the total as a row with no state."""
        total = {"state": "", "label": "Total", **vars(self.total)}
        return pd.DataFrame([*self.rows.to_dict("records"), total])


def years_lived_with_disability(
    cases: Sequence[Cases], weights: pd.DataFrame, draws: pd.DataFrame | None = None
) -> Burden:
    """Both tables are indexed by state. `weights` has weight, lower and upper."""
    if not cases:
        raise InputError("There are no rows. Give a state and its prevalence.")
    points: dict[str, float] = dict(zip(weights.index, weights["weight"], strict=True))
    years, parts = [], {}
    for number, row in enumerate(cases, start=1):
        try:
            years.append(_person_years(row))
            if row.state not in parts:
                parts[row.state] = _keys(row.state, points)
        except InputError as error:
            raise InputError(f"{row.place or f'Row {number}'}: {error}") from None
    used = weights.loc[sorted({key for keys in parts.values() for key in keys})]
    matrix, warnings = _draws_of(used, draws)
    by_key = dict(zip(used.index, matrix, strict=True))

    table = pd.DataFrame([vars(row) for row in cases], columns=["state", "label", *INPUTS])
    table = table.astype(dict.fromkeys(INPUTS, float))
    years_in = pd.Series(years).groupby(table["state"]).sum().to_dict()
    summed, found = np.zeros(matrix.shape[1]), {}
    for state, keys in parts.items():
        combined = _combine(np.array([by_key[key] for key in keys]))
        found[state] = (float(_combine(np.array([points[k] for k in keys]))), *_interval(combined))
        if years_in[state]:  # a state that nobody has cannot cost the total its interval
            summed += years_in[state] * combined
    table["weight"], table["lower"], table["upper"], notes = zip(
        *(found[row.state] for row in cases), strict=True
    )
    for source, target in {"weight": "yld", "lower": "yld_lower", "upper": "yld_upper"}.items():
        table[target] = table[source] * years
    table["note"] = notes
    return Burden(table, Total(float(table["yld"].sum()), *_interval(summed)), warnings)


def _person_years(row: Cases) -> float:
    for name, limit in zip(INPUTS, (MAX_CASES, MAX_CASES, MAX_DURATION), strict=True):
        value = getattr(row, name)
        if value is not None and not 0 <= value <= limit:
            unit = "years" if name == "duration" else "a number"
            raise InputError(f"{name} is {value:g}. Give {unit} from 0 to {limit:,.0f}.")
    if row.prevalence is not None:
        if row.incidence is not None or row.duration is not None:
            raise InputError("give prevalence, or incidence and duration, but not both.")
        return abs(float(row.prevalence))  # drops the sign of -0
    if row.incidence is None or row.duration is None:
        raise InputError("give prevalence, or else both incidence and duration (in years).")
    return abs(float(row.incidence * row.duration))


def _keys(state: str, points: dict[str, float]) -> list[str]:
    """A key may itself hold a +, so the longest run of pieces that is a key is taken first."""
    pieces = [state] if state in points else state.split("+")
    if len(pieces) > MAX_COMBINED:
        raise InputError(f"at most {MAX_COMBINED} states can be combined.")
    keys: list[str] = []
    while pieces:
        for length in range(len(pieces), 0, -1):
            if (key := "+".join(pieces[:length]).strip()) in points:
                break
        else:
            raise InputError(_unknown(key, points))
        if key in keys:
            raise InputError(f"{quote(key)} is in the combination twice. Name it once.")
        if np.isnan(points[key]):
            raise InputError(f"{quote(key)} has no weight in this set. Use other weights.")
        if not 0 <= points[key] <= 1:
            raise InputError(f"the weight of {quote(key)}, {points[key]:g}, is not from 0 to 1.")
        keys.append(key)
        pieces = pieces[length:]
    return keys


def _unknown(key: str, known: Collection[str]) -> str:
    if not key:
        return "a state's key is missing. Write one key, or one on each side of every +."
    problem = f"these weights have no weight for a state called {quote(key)}."
    if all(word in known for word in key.split()):
        return f"{problem} Join states with +, which is %2B in a web address."
    folded = {name.casefold(): name for name in known}
    near = [quote(folded[name]) for name in difflib.get_close_matches(key.casefold(), folded)]
    return f"{problem} Did you mean {' or '.join(near)}?" if near else problem


def _combine(weights: Floats) -> Floats:
    """1 - (1 - a)(1 - b)... down the first axis. A lone weight keeps its last digit."""
    return np.asarray(weights[0] if len(weights) == 1 else 1 - np.prod(1 - weights, axis=0))


def _interval(draws: Floats) -> tuple[float, float, str]:
    present = draws[~np.isnan(draws)]
    if len(present) < max(2, USABLE_SHARE * len(draws)):
        return np.nan, np.nan, "No interval: a state has none, or too many draws are missing."
    lower, upper = np.percentile(present, PERCENTILES).tolist()
    if missing := len(draws) - len(present):
        note = f"{missing:,} of {len(draws):,} draws are missing: the interval may be too narrow."
        return lower, upper, note
    return lower, upper, ""


def _draws_of(used: pd.DataFrame, draws: pd.DataFrame | None) -> tuple[Floats, list[str]]:
    """States by draws, NaN where one is missing, and what the user should know about them."""
    warnings = [WEIGHTS_ONLY]
    if draws is None:
        matrix = _draws_from_intervals(used)
        warnings += [] if np.isnan(matrix).all() else [APPROXIMATE]
    else:
        if ((draws < 0) | (draws > 1)).to_numpy().any():
            raise InputError(f"Some draws lie outside 0 to 1. {NOT_WEIGHTS}")
        matrix = draws.reindex(used.index).to_numpy(float)
        if matrix.shape[1] < FEW_REPLICATES:
            warnings.append(f"Intervals from so few draws ({matrix.shape[1]}) are rough.")
    lower, upper = np.array([_interval(row)[:2] for row in matrix]).T
    weight, given_lower, given_upper = used[["weight", "lower", "upper"]].to_numpy(float).T
    gap = np.maximum(abs(lower - given_lower), abs(upper - given_upper))
    outside = np.maximum(lower - weight, weight - upper) > _ROUNDING
    foreign = np.where(np.isnan(gap), outside, gap > (given_upper - given_lower) / 4 + _ROUNDING)
    none = np.isnan(lower)
    for states, problem in (
        (none, "These states have no interval, so nor has any sum or combination with them"),
        (
            np.isnan(matrix).any(axis=1) & ~none,
            "Some draws of these states are missing, so intervals with them may be too narrow",
        ),
        (foreign, "Check that the draws belong to these weights. They disagree for"),
    ):
        if states.any():
            warnings.append(f"{problem}: {some(used.index[states].tolist())}.")
    return matrix, warnings


def _draws_from_intervals(table: pd.DataFrame) -> Floats:
    """Two-piece logit-normal, at evenly spaced quantiles that all states share."""
    weight, lower, upper = (table[[c]].to_numpy(float) for c in ("weight", "lower", "upper"))
    middle = np.clip(weight, lower, upper)  # NaN if either limit is
    centre, low, high = (logit(np.clip(x, _EDGE, 1 - _EDGE)) for x in (middle, lower, upper))
    half_step = 0.5 / (_MADE_DRAWS - 1)
    quantiles = np.linspace(0, 1, _MADE_DRAWS).clip(half_step, 1 - half_step)
    reach = ndtri(quantiles) / ndtri(PERCENTILES[1] / 100)
    draws = expit(centre + reach * np.where(reach < 0, centre - low, high - centre))
    return np.asarray(draws.round(10))  # so that a limit of 0 comes back as 0
