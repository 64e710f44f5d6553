"""1 - weight against a value set's utility, for states that are EQ-5D-5L profiles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimation.answers.tables import StateInfo
from estimation.diagnostics.figures import figure, figures, pearson, spearman
from estimation.diagnostics.reference import LOW_CORRELATION, MIN_JUDGED
from estimation.diagnostics.results import Diagnostic
from estimation.eq5d.profiles import is_profile
from estimation.eq5d.value_sets import ValueSet, shipped_value_set
from estimation.text import counted

PAPERS_VALUE_SET = "korea-5l"


@dataclass(frozen=True)
class ProfileCheck(Diagnostic):
    """The lists run in step."""

    value_set: str
    pearson: float
    spearman: float
    mean_absolute_difference: float
    states: list[str]
    profiles: list[str]
    utilities: list[float]
    implied: list[float]  # 1 - weight


def check_profiles(
    weights: pd.Series, states: Sequence[StateInfo], chosen: ValueSet | None
) -> ProfileCheck | None:
    """`weights` are by state key."""
    weights = weights.dropna()
    profiles = {s.key: s.profile for s in states if is_profile(s.profile) and s.key in weights}
    if not profiles:
        return None
    keys, value_set = sorted(profiles), chosen or shipped_value_set(PAPERS_VALUE_SET)
    utilities = value_set.utility([[int(level) for level in profiles[key]] for key in keys])
    implied = 1 - weights[keys].to_numpy(dtype=float)
    correlation, gap = pearson(implied, utilities), np.abs(implied - utilities).mean()
    meaning = (
        f"Over {counted(len(keys), 'profile')}, 1 - weight differs from the utility in "
        f"{value_set.name} by {gap:.3f} on average"
        + ("." if math.isnan(correlation) else f", with a correlation of {correlation:.3f}.")
        + ("" if chosen else " No value set was chosen, so this is the Korean study's.")
    )
    return ProfileCheck(
        "EQ-5D profiles against a value set",
        "r 0.833 over 25 profiles, by method endpoints (Korea).",
        meaning,
        len(keys) >= MIN_JUDGED and correlation < LOW_CORRELATION,
        value_set.name,
        correlation,
        spearman(implied, utilities),
        figure(gap),
        keys,
        [profiles[key] for key in keys],
        figures(utilities),
        figures(implied),
    )
