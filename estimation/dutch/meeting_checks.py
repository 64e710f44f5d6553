"""How reliable the indicators' weights are: PTO against VAS, and one panel against another."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimation.diagnostics.figures import FLAT, MIN_CORRELATED, figure, spearman
from estimation.diagnostics.results import Diagnostic
from estimation.dutch.significance import LEVEL, Manova, anova, manova, paired_t
from estimation.text import counted, listing

LOW_CORRELATION = 0.8
MIN_JUDGED = 8  # indicators
_PUBLISHED_PANELS = (
    "Three expert panels: rank correlations 0.94 to 0.97; 3 of 16 indicators differed after "
    "Bonferroni's correction; Wilks' lambda 0.13, p = 0.07 (the Netherlands)."
)
_PUBLISHED_LAY = (
    "A lay panel of 7 diverged from the experts on 3 of 16 indicators, none significantly "
    "(the Netherlands)."
)


@dataclass(frozen=True)
class TwoTasks:
    state: str
    panellists: int  # those who did both tasks, to whom the means belong
    pto: float
    vas: float
    t: float  # of the PTO weight less the VAS weight
    p: float


@dataclass(frozen=True)
class PtoAgainstVas(Diagnostic):
    spearman: float
    spearman_of_medians: float
    indicators: list[TwoTasks]


@dataclass(frozen=True)
class IndicatorByGroup:
    state: str
    means: list[float]  # in step with the groups
    sds: list[float]
    f: float
    p: float
    differs: bool  # after Bonferroni's correction


@dataclass(frozen=True)
class BetweenGroups(Diagnostic):
    by: str
    groups: list[str]
    panellists: list[int]
    threshold: float  # 0.05 over the number of tests
    indicators: list[IndicatorByGroup]
    spearman: list[list[float]]
    manova: Manova | None


def pto_against_vas(pto: pd.DataFrame, vas: pd.DataFrame) -> PtoAgainstVas | None:
    """Both hold weights, by panellist and indicator."""
    vas = vas.reindex_like(pto).where(pto.notna())
    pto = pto.where(vas.notna()).dropna(axis="columns", how="all")
    if pto.empty:
        return None
    rows = [
        TwoTasks(
            str(key),
            int(pto[key].count()),
            figure(pto[key].mean()),
            figure(vas[key].mean()),
            *paired_t(pto[key] - vas[key]),
        )
        for key in pto.mean().sort_values(kind="stable").index
    ]
    vas = vas[pto.columns]
    ranks = spearman(pto.mean().to_numpy(), vas.mean().to_numpy())
    tested = [row.p for row in rows if not math.isnan(row.p)]
    order = (
        "There are too few distinct indicators to compare the order by PTO and by VAS."
        if math.isnan(ranks)
        else f"The indicators' weights by PTO and by VAS have a rank correlation of {ranks:.2f}."
    )
    levels = "There are too few panellists, or too little spread, for paired t-tests."
    if tested:
        differ = sum(p < LEVEL for p in tested)
        levels = f"They differ at p < {LEVEL} for {differ} of {counted(len(tested), 'indicator')}."
    return PtoAgainstVas(
        "PTO against VAS",
        "Rank correlation 0.99; 13 of 16 indicators differed, with the VAS nearer the middle "
        "(the Netherlands).",
        f"{order} {levels}",
        len(rows) >= MIN_JUDGED and ranks < LOW_CORRELATION,
        ranks,
        spearman(pto.median().to_numpy(), vas.median().to_numpy()),
        rows,
    )


def between_groups(pto: pd.DataFrame, group_of: pd.Series, by: str) -> BetweenGroups | None:
    """`pto` holds weights by panellist and indicator, and `group_of` each panellist's group."""
    pto = pto.loc[pto.index.intersection(group_of.index), pto.mean().sort_values().index]
    group_of = group_of[pto.index]
    if group_of.nunique() < 2:
        return None
    grouped = pto.groupby(group_of)
    means, sds = grouped.mean(), grouped.std()
    tests = {key: anova(pto[key], group_of) for key in pto}
    made = sum(not math.isnan(p) for _, p in tests.values())
    threshold = LEVEL / max(made, 1)
    rows = [
        IndicatorByGroup(
            str(key), [*map(figure, means[key])], [*map(figure, sds[key])], f, p, p < threshold
        )
        for key, (f, p) in tests.items()
    ]
    ranks = np.array([[spearman(a, b) for b in means.to_numpy()] for a in means.to_numpy()])
    known = [r for r in ranks[np.triu_indices(len(ranks), 1)] if not math.isnan(r)]
    overall = manova(pto, group_of)
    return BetweenGroups(
        "Between panels" if by == "panel" else f"Indicators by {by}",
        _PUBLISHED_PANELS if by == "panel" else _PUBLISHED_LAY,
        _between_in_words(known, [row.state for row in rows if row.differs], made, overall),
        bool(len(rows) >= MIN_JUDGED and known and min(known) < LOW_CORRELATION),
        by,
        means.index.tolist(),
        grouped.size().tolist(),
        threshold,
        rows,
        ranks.tolist(),
        overall,
    )


def _between_in_words(
    ranks: list[float], differ: list[str], tests: int, overall: Manova | None
) -> str:
    order = f"A rank correlation needs {MIN_CORRELATED} distinct indicators in common."
    if ranks:
        span = f"{min(ranks):.2f}" + (f" to {max(ranks):.2f}" if np.ptp(ranks) > FLAT else "")
        order = f"The groups' orders of the indicators correlate at {span}."
    levels = "There are too few panellists, or too little spread, for an ANOVA."
    if tests:
        levels = (
            f"After Bonferroni's correction the groups differ on {len(differ)} of "
            f"{counted(tests, 'indicator')}" + (f": {listing(differ)}." if differ else ".")
        )
    joint = "" if overall else " Too few panellists valued every indicator for a MANOVA."
    return f"{order} {levels}{joint}"
