"""The paper's descriptions of the utilities, and its comparison of them with a reference."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtr

from estimation.arrays import Floats
from estimation.diagnostics.figures import FLAT, MIN_CORRELATED, figure, figures, spearman
from estimation.diagnostics.reference import LOW_CORRELATION, MIN_JUDGED
from estimation.diagnostics.results import Diagnostic
from estimation.eq5d.scoring import DIMENSIONS, Scored
from estimation.eq5d.value_sets import ValueSet


@dataclass(frozen=True)
class StateUtilities:
    state: str
    answers: int
    mean: float
    sd: float
    minimum: float
    lower_quartile: float
    median: float
    upper_quartile: float
    maximum: float
    negative: float  # share of answers below 0
    levels: dict[str, list[int]]  # by dimension, the answers at each level from 1 to 5
    values: list[float]  # the distinct utilities, to two decimals


@dataclass(frozen=True)
class Utilities(Diagnostic):
    value_set: str
    citation: str
    answers: int
    respondents: int
    negative: float  # share of answers below 0
    respondents_negative: float  # share of people with any such answer
    respondents_full_health: float  # share of people with any answer of 11111
    states: list[StateUtilities]


@dataclass(frozen=True)
class RankShift:
    """Rank 1 is the mildest, so a positive shift is a state judged worse here."""

    state: str
    utility: float
    reference_weight: float
    rank: float
    reference_rank: float
    shift: float


@dataclass(frozen=True)
class UtilityAgreement(Diagnostic):
    reference: str
    spearman: float  # of utility with weight, so -1 is full agreement
    spearman_p: float
    mean_difference: float  # 1 - utility, less the reference weight
    sd_difference: float
    t: float
    df: int
    p: float
    ranks: list[RankShift]  # largest shift first


def describe_utilities(scored: Scored, value_set: ValueSet) -> Utilities:
    people = len(np.unique(scored.respondent))
    negative = scored.utility < 0

    def share_of_people(which: np.ndarray) -> float:
        return figure(len(np.unique(scored.respondent[which])) / people)

    return Utilities(
        "Utilities",
        "16% of respondents gave some state a negative utility (Belgium).",
        f"Scored with {value_set.name}, {negative.mean():.1%} of the answers are worse than dead, "
        "and stay in the means.",
        False,
        value_set.name,
        value_set.citation,
        len(negative),
        people,
        figure(negative.mean()),
        share_of_people(negative),
        share_of_people((scored.levels == 1).all(axis=1)),
        [_describe_state(scored, int(state)) for state in np.unique(scored.state)],
    )


def _describe_state(scored: Scored, state: int) -> StateUtilities:
    rows = slice(*np.searchsorted(scored.state, [state, state + 1]))
    values = scored.utility[rows]
    low, first, median, third, high = figures(np.percentile(values, [0, 25, 50, 75, 100]))
    counts = (np.bincount(levels, minlength=6)[1:].tolist() for levels in scored.levels[rows].T)
    return StateUtilities(
        scored.keys[state],
        len(values),
        figure(values.mean()),
        figure(values.std(ddof=1)) if len(values) > 1 else math.nan,
        *(low, first, median, third, high),
        figure((values < 0).mean()),
        dict(zip(DIMENSIONS, counts, strict=True)),
        figures(np.unique(values.round(2))),
    )


def compare_utilities(means: pd.Series, weights: pd.Series, name: str) -> UtilityAgreement | None:
    """Mean utilities against the weights of the reference `name`, both by state key."""
    both = pd.DataFrame({"utility": means, "weight": weights.reindex(means.index)}).dropna()
    if len(both) < MIN_CORRELATED:
        return None
    utility, weight = both.to_numpy(dtype=float).T
    rho, gaps, df = spearman(utility, weight), 1 - utility - weight, len(both) - 1
    spread = gaps.std(ddof=1)
    t = gaps.mean() / spread * math.sqrt(len(gaps)) if spread > FLAT else math.nan
    t_of_rho = rho * math.sqrt((df - 1) / max(1 - rho**2, FLAT))
    own, known = _ranks(-utility), _ranks(weight)
    correlated = "" if math.isnan(rho) else f", and utility's rank correlation with it is {rho:.2f}"
    return UtilityAgreement(
        "Utilities against the reference",
        "Rank correlation -0.81 with GBD 2010 and -0.80 with GBD 2013; 1 - utility was 0.30 "
        "higher than either (Belgium).",
        f"Over {len(both):,} states, 1 - utility is on average {abs(gaps.mean()):.2f} "
        f"{'above' if gaps.mean() >= 0 else 'below'} the weight in {name}{correlated}.",
        bool(rho > (-LOW_CORRELATION if len(both) >= MIN_JUDGED else 0)),
        name,
        rho,
        _two_sided(t_of_rho, df - 1),
        figure(gaps.mean()),
        figure(spread),
        figure(t),
        df,
        _two_sided(t, df),
        [
            RankShift(
                both.index[n],
                *figures(np.r_[utility[n], weight[n], own[n], known[n], own[n] - known[n]]),
            )
            for n in np.argsort(-np.abs(own - known), kind="stable")
        ],
    )


def _ranks(values: Floats) -> Floats:
    return pd.Series(values).round(9).rank().to_numpy()


def _two_sided(t: float, df: int) -> float:
    return float(f"{2 * stdtr(df, -abs(t)):.4g}")
