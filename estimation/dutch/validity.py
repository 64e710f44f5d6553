"""Whether a panel's weights are plausible: their classes, and what their profiles imply."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from estimation.diagnostics.figures import figure, figures, spearman
from estimation.diagnostics.reference import LOW_CORRELATION, MIN_JUDGED
from estimation.diagnostics.results import Diagnostic
from estimation.dutch.profiles import WEEKS_IN_YEAR, additive_value, weeks
from estimation.text import counted

GBD_BOUNDS = (0, 0.02, 0.12, 0.24, 0.36, 0.5, 0.7, 1)
DUTCH_BOUNDS = (0, 0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1)


@dataclass(frozen=True)
class WeightClass:
    number: int
    lower: float
    upper: float  # belongs to the class
    states: list[str]  # mildest first


@dataclass(frozen=True)
class Classes(Diagnostic):
    gbd: list[WeightClass]
    dutch: list[WeightClass]


@dataclass(frozen=True)
class AdditiveModel(Diagnostic):
    """The lists run in step. A difference is the panel's weight less the model's."""

    spearman: float
    mean_difference: float
    sd_difference: float
    median_difference: float
    states: list[str]
    profiles: list[str]
    weights: list[float]
    model_weights: list[float]


@dataclass(frozen=True)
class AnnualProfile:
    state: str
    weeks: int
    weight: float
    limit: float  # weeks / 52: the floor on its value, as a weight
    below_floor: bool


@dataclass(frozen=True)
class AnnualProfiles(Diagnostic):
    below_floor: int
    states: list[AnnualProfile]  # furthest past the limit first


def classes(weights: pd.Series) -> Classes:
    gbd, dutch = (_divide(weights, bounds) for bounds in (GBD_BOUNDS, DUTCH_BOUNDS))
    in_gbd, in_dutch = (sum(bool(one.states) for one in each) for each in (gbd, dutch))
    return Classes(
        "Disability classes",
        "Of 12 conditions shared with the 1996 GBD study, 5 fell in the same one of its classes "
        "and the rest in the next (the Netherlands).",
        f"The weights of {counted(len(weights), 'state')} fall in {in_gbd} of the {len(gbd)} GBD "
        f"classes and {in_dutch} of the {len(dutch)} Dutch classes.",
        False,
        gbd,
        dutch,
    )


def _divide(weights: pd.Series, bounds: Sequence[float]) -> list[WeightClass]:
    weights = weights.round(9).sort_values(kind="stable")
    place = np.searchsorted(bounds[1:-1], weights.to_numpy())
    return [
        WeightClass(n + 1, lower, upper, weights.index[place == n].tolist())
        for n, (lower, upper) in enumerate(pairwise(bounds))
    ]


def additive_model(weights: pd.Series, profiles: Mapping[str, str]) -> AdditiveModel | None:
    keys = sorted(key for key, profile in profiles.items() if weeks(profile) is None)
    if not keys:
        return None
    own = weights[keys].to_numpy(dtype=float)
    model = 1 - np.array([additive_value(profiles[key]) for key in keys])
    ranks, gaps = spearman(own, model), pd.Series(own - model)
    side = "higher" if gaps.mean() >= 0 else "lower"
    return AdditiveModel(
        "Against the additive EQ-5D+ model",
        "Weights 0.10 higher than the model's (SD 0.13), rank correlation 0.81 (the Netherlands).",
        f"Over {counted(len(keys), 'state')} with a year-round profile, the weights are on average "
        f"{abs(gaps.mean()):.2f} {side} than the sum of the six levels implies"
        + ("." if math.isnan(ranks) else f", with a rank correlation of {ranks:.2f}."),
        len(keys) >= MIN_JUDGED and ranks < LOW_CORRELATION,
        ranks,
        figure(gaps.mean()),
        figure(gaps.std()),
        figure(gaps.median()),
        keys,
        [profiles[key] for key in keys],
        figures(own),
        figures(model),
    )


def annual_profiles(weights: pd.Series, profiles: Mapping[str, str]) -> AnnualProfiles | None:
    rows = []
    for key, profile in sorted(profiles.items()):
        if ill := weeks(profile):
            weight, limit = figure(weights[key]), figure(ill / WEEKS_IN_YEAR)
            rows.append(AnnualProfile(key, ill, weight, limit, weight > limit))
    if not rows:
        return None
    below = sum(row.below_floor for row in rows)
    return AnnualProfiles(
        "Annual profiles",
        "Two weeks of pneumonia were valued below their floor of 0.96 (the Netherlands).",
        f"{below} of {counted(len(rows), 'annual profile')} fell below the floor, with a weight "
        f"above weeks / {WEEKS_IN_YEAR}."
        + (" Such a weight makes the weeks of illness worse than being dead." if below else ""),
        bool(below),
        below,
        sorted(rows, key=lambda row: row.limit - row.weight),
    )
