"""The tests of the Dutch report. Each gives NaN or None where the data cannot bear it."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimation.diagnostics.figures import FLAT, figure

LEVEL = 0.05
NO_TEST = (math.nan, math.nan)
_COLLINEAR = 1e-5


@dataclass(frozen=True)
class Manova:
    panellists: int  # those who valued every indicator
    indicators: int  # those that vary within a group
    wilks: float
    f: float  # Rao's approximation for Wilks' lambda
    p: float
    hotelling_lawley: float


def paired_t(differences: pd.Series) -> tuple[float, float]:
    """t and its two-sided p."""
    from scipy.stats import ttest_1samp

    if not differences.std() > FLAT:
        return NO_TEST
    test = ttest_1samp(differences.dropna(), 0)
    return figure(test.statistic), _chance(test.pvalue)


def anova(values: pd.Series, group_of: pd.Series) -> tuple[float, float]:
    """One-way F and its p."""
    from scipy.stats import f_oneway

    grouped = values.dropna().groupby(group_of[values.notna()])
    if grouped.ngroups < 2 or not grouped.std().max() > FLAT:
        return NO_TEST
    test = f_oneway(*(own.to_numpy() for _, own in grouped))
    return figure(test.statistic), _chance(test.pvalue)


def manova(table: pd.DataFrame, group_of: pd.Series) -> Manova | None:
    """One-way, on the complete rows. It needs as many as there are columns and groups together."""
    table = table.dropna()
    group_of = group_of[table.index]
    within = table - table.groupby(group_of).transform("mean")
    spread = within.std()[lambda sd: sd > FLAT]
    groups = group_of.nunique()
    if min(groups, len(spread)) < 2 or len(table) < groups + len(spread):
        return None
    if np.linalg.matrix_rank(within[spread.index] / spread, _COLLINEAR) < len(spread):
        return None
    from statsmodels.multivariate.manova import MANOVA

    design = pd.get_dummies(group_of, dtype=float).to_numpy(copy=True)
    design[:, 0] = 1
    scaled = ((table - table.mean())[spread.index] / spread).to_numpy()
    with np.errstate(all="ignore"):  # it also works out approximations that small samples lack
        try:
            test = MANOVA(scaled, design).mv_test([("group", np.eye(groups)[1:])])
        except (ValueError, ZeroDivisionError):  # as when the groups' means are all equal
            return None
    found = test.results["group"]["stat"]
    wilks = found.loc["Wilks' lambda"]
    return Manova(
        len(table),
        len(spread),
        _chance(wilks["Value"]),
        figure(wilks["F Value"]),
        _chance(wilks["Pr > F"]),
        figure(found.loc["Hotelling-Lawley trace", "Value"]),
    )


def _chance(value: float) -> float:
    """As `figure`, but a tiny value keeps its digits."""
    return float(f"{value:.6g}")
