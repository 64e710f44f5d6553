"""How reliable the placements are, judged on the common core. Tables hold weights."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimation.diagnostics.figures import MIN_CORRELATED, figure, pearson, spearman
from estimation.diagnostics.results import Diagnostic
from estimation.dutch.significance import LEVEL, paired_t
from estimation.text import counted

CORE_SHARE = 0.75  # of those who placed anything
CLOSE = 0.9
LOW_CORRELATION = 0.7
MIN_JUDGED = 5  # panellists


@dataclass(frozen=True)
class Panellist:
    respondent: str
    states: int
    pearson: float


@dataclass(frozen=True)
class IndividualRest(Diagnostic):
    core: list[str]
    mean: float
    lowest: float
    panellists: list[Panellist]  # lowest first; only those who have a correlation


@dataclass(frozen=True)
class Retested:
    state: str
    panellists: int  # those who placed it both times, to whom the means belong
    first: float
    retest: float
    spearman: float
    t: float  # of the retest less the first
    p: float


@dataclass(frozen=True)
class CoreRetest(Diagnostic):
    panellists: int
    pearson: float  # over every panellist's pairs of placements
    states: list[Retested]


def individual_rest(first: pd.DataFrame) -> IndividualRest:
    """`first` is by panellist and state."""
    core = first.loc[:, first.count() >= max(2, CORE_SHARE * len(first))]
    rest = (core.sum() - core) / (core.count() - 1)
    found = [
        Panellist(str(name), int(np.isfinite(own).sum()), pearson(own, others))
        for name, own, others in zip(core.index, core.to_numpy(), rest.to_numpy(), strict=True)
    ]
    known = sorted((one for one in found if not math.isnan(one.pearson)), key=lambda p: p.pearson)
    mean = lowest = math.nan
    meaning = (
        f"Agreement cannot be measured: it needs {MIN_CORRELATED} states of different severity "
        "that nearly everyone placed, and two panellists."
    )
    if known:
        mean, lowest = figure(sum(one.pearson for one in known) / len(known)), known[0].pearson
        meaning = (
            f"On the {core.shape[1]} states that nearly everyone placed, a panellist's weights "
            f"correlate with the mean of the rest at {mean:.2f} on average. The correlation is "
            f"below {CLOSE:.2f} for {sum(one.pearson < CLOSE for one in known)} of "
            f"{counted(len(known), 'panellist')}."
        )
    return IndividualRest(
        "Each panellist against the rest",
        "0.95 on average; below 0.90 for 3 of 38 panellists; lowest 0.73 (the Netherlands).",
        meaning,
        len(known) >= MIN_JUDGED and mean < LOW_CORRELATION,
        core.columns.tolist(),
        mean,
        lowest,
        known,
    )


def core_retest(first: pd.DataFrame, later: pd.DataFrame) -> CoreRetest:
    later = later.reindex_like(first).where(first.notna())
    first = first.where(later.notna())
    rows = [
        Retested(
            str(key),
            int(first[key].count()),
            figure(first[key].mean()),
            figure(later[key].mean()),
            spearman(first[key].to_numpy(), later[key].to_numpy()),
            *paired_t(later[key] - first[key]),
        )
        for key in first.mean().dropna().sort_values(kind="stable").index
    ]
    people = int(first.notna().any(axis=1).sum())
    overall = pearson(first.to_numpy(float).ravel(), later.to_numpy(float).ravel())
    meaning = "Nobody has placed a state again in a later round, so there is no retest."
    if rows:
        moved = max(abs(row.retest - row.first) for row in rows)
        meaning = (
            f"{counted(people, 'panellist')} placed {counted(len(rows), 'state')} again"
            + ("." if math.isnan(overall) else f", with a correlation of {overall:.2f}.")
            + f" Mean weights moved by {moved:.3f} at most."
        )
    if tested := [row.p for row in rows if not math.isnan(row.p)]:
        meaning += f" Changes at p < {LEVEL}: {sum(p < LEVEL for p in tested)} of {len(tested)}."
    return CoreRetest(
        "Test-retest of the common core",
        "Correlation 0.94 after two months; means moved by 0.05 at most; rank correlations "
        "within a state 0.23 to 0.65 (the Netherlands).",
        meaning,
        people >= MIN_JUDGED and overall < LOW_CORRELATION,
        people,
        overall,
        rows,
    )
