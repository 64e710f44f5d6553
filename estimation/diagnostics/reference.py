"""This study's weights against published ones."""

import math

import numpy as np
import pandas as pd

from estimation.answers.tables import RESERVED_KEYS, Reference
from estimation.arrays import Floats
from estimation.diagnostics.figures import MIN_CORRELATED, figure, figures, pearson, spearman
from estimation.diagnostics.results import ReferenceComparison, ReferenceDifference

MAX_DIFFERENCES = 10
MIN_JUDGED = 10
LOW_CORRELATION = 0.7
FAR = 0.1


def compare_with_reference(
    weights: pd.Series, reference: Reference, independent: bool
) -> ReferenceComparison | None:
    """`weights` are by state key."""
    shared = reference.table.reindex(weights.index).assign(own=weights)
    # The ends of the scale agree by definition, which would flatter every figure.
    shared = shared[~shared.index.isin(RESERVED_KEYS)].dropna(subset=["own", "weight"])
    if len(shared) < MIN_CORRELATED:
        return None
    own, known, lower, upper = shared[["own", "weight", "lower", "upper"]].to_numpy(float).T
    bounded = np.isfinite(lower + upper)
    inside = ((lower <= own) & (own <= upper))[bounded].mean() if bounded.any() else math.nan
    ranks, gaps, keys = spearman(own, known), np.abs(own - known), shared.index.tolist()
    concern = bool(len(keys) >= MIN_JUDGED and (ranks < LOW_CORRELATION or gaps.mean() > FAR))

    found = [f"differ from {reference.name} by {gaps.mean():.3f} on average"]
    if not math.isnan(ranks):
        found.append(f"with a rank correlation of {ranks:.2f}")
    if bounded.any():
        found.append(f"and {inside:.0%} lie inside its intervals")
    if not independent:
        found.append("but they were anchored on it, so this is not an independent check")
    return ReferenceComparison(
        "Against the reference",
        "82% of weights inside the reference's intervals (Europe).",
        f"The weights of {len(keys):,} states {', '.join(found)}.",
        concern,
        reference=reference.name,
        independent=independent,
        pearson=pearson(own, known),
        spearman=ranks,
        mean_absolute_difference=figure(gaps.mean()),
        with_intervals=int(bounded.sum()),
        inside=figure(inside),
        largest=[
            ReferenceDifference(keys[n], figure(own[n]), figure(known[n]))
            for n in np.argsort(-gaps, kind="stable")[:MAX_DIFFERENCES]
        ],
        tenths=tenths(own),
        reference_tenths=tenths(known),
        states=keys,
        weights=figures(own),
        reference_weights=figures(known),
    )


def tenths(weights: Floats) -> list[int]:
    tenth = np.searchsorted(np.arange(1, 10) / 10, weights, side="right")
    return [int(count) for count in np.bincount(tenth, minlength=10)]
