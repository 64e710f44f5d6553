"""Each group's scores against the other groups' and the pool's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from estimation.diagnostics.figures import disagree, pearson
from estimation.diagnostics.results import GroupScores, GroupSummary
from estimation.text import listing

LOW_CORRELATION = 0.8


@dataclass(frozen=True)
class GroupFit:
    name: str
    respondents: int
    answers: int
    weights: pd.DataFrame  # in step with the pool's
    thin: bool
    note: str


def group_scores(
    by: str, pool: pd.DataFrame, fits: Sequence[GroupFit], ungrouped: int
) -> GroupScores | None:
    if len(fits) < 2:
        return None
    quantity = "score" if pool["score"].notna().any() else "weight"
    pooled = pool[quantity].to_numpy(dtype=float)
    values = [fit.weights[quantity].to_numpy(dtype=float) for fit in fits]
    errors = [fit.weights["se"].to_numpy(dtype=float) for fit in fits]
    summaries = [
        GroupSummary(
            fit.name,
            fit.respondents,
            fit.answers,
            int(np.isfinite(own + pooled).sum()),
            pearson(own, pooled),
            fit.note,
        )
        for fit, own in zip(fits, values, strict=True)
    ]
    # A thin group's standard errors are too rough to judge it by.
    pairs = list(combinations([n for n, fit in enumerate(fits) if not fit.thin], 2))
    apart = [
        f"{fits[i].name} and {fits[j].name}"
        for i, j in pairs
        if disagree(values[i], errors[i], values[j], errors[j], LOW_CORRELATION, len(pairs))
    ]
    known = [group.with_pool for group in summaries if not math.isnan(group.with_pool)]
    meaning = f"The groups by {by} have too few states with a {quantity} to be compared."
    if known:
        verdict = "and no two groups clearly disagree" if pairs else "on too few answers to judge"
        if apart:
            verdict = f"and these disagree by more than sampling noise explains: {listing(apart)}"
        meaning = (
            f"By {by}, the groups' {quantity}s correlate with the pool's at {min(known):.3f} to "
            f"{max(known):.3f}, {verdict}."
        )
    return GroupScores(
        f"{quantity.capitalize()}s by {by}",
        "r 0.855 to 0.978 between countries and the pool (Europe).",
        meaning,
        bool(apart),
        by,
        summaries,
        [[pearson(one, other) for other in values] for one in values],
        ungrouped,
    )
