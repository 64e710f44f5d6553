"""Several methods' weights side by side, as Ock et al. 2016 compare theirs."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from estimation.answers.tables import RESERVED_KEYS
from estimation.arrays import Floats
from estimation.diagnostics.figures import figure, figures, pearson, spearman
from estimation.diagnostics.reference import tenths
from estimation.diagnostics.results import Diagnostic
from estimation.result import plain

Json = Mapping[str, Any]

MILD_TENTHS = 4  # the paper counts the states below 0.4
# In Korea: Pearson's r with GBD 2010, and the share of its 220 states below 0.4.
PUBLISHED = {
    "endpoints": (0.796, 0.3),
    "hybrid": (0.802, 0.986),
    "vas": (0.681, 0.223),
    "sg": (0.574, 0.85),
}


@dataclass(frozen=True)
class Compared:
    """One method. A figure that does not apply is NaN."""

    method: str
    weights: list[float]  # in step with `Comparison.states`
    weighted: int
    with_reference: int  # states behind the two correlations
    independent: bool  # False when it was anchored on the reference
    pearson: float
    spearman: float
    tenths: list[int]
    mild: float  # the share below 0.4
    ladder_steps: int
    inversions: int
    holdout_error: float
    published_pearson: float
    published_mild: float
    warnings: list[str]


@dataclass(frozen=True)
class Comparison(Diagnostic):
    methods: list[Compared]
    between: list[list[float]]  # Pearson's r, in the order of `methods`
    states: list[str]
    reference: str  # empty if no method shares enough states with one
    reference_weights: list[float]
    reference_tenths: list[int]


def compare_methods(estimates: Sequence[Json]) -> dict[str, Any]:
    """From each method's `Estimate.as_json()`, a `Comparison` in the same plain form.

    The reference is that of the first estimate to have one. Tenths count the states that it
    covers, or all states if there is none. The two ends of the scale count nowhere.
    """
    table = pd.DataFrame({each["method"]: _weights(each) for each in estimates}).sort_index()
    table = table.drop(index=list(RESERVED_KEYS), errors="ignore").dropna(how="all")
    name, reference = _reference(estimates)
    known = reference.reindex(table.index).to_numpy(dtype=float)
    methods = [_compared(each, table[each["method"]], known) for each in estimates]
    columns = table.to_numpy(dtype=float).T
    comparison = Comparison(
        "Comparison of methods",
        "Korea chose endpoints: it spread the states most evenly, had no ladder inversion, and "
        "correlated with GBD 2010 nearly as well as hybrid. In GBD 2010, 85.5% lie below 0.4.",
        _meaning(methods, name),
        any(not each.weighted for each in methods if each.method != "scores"),
        methods,
        [[pearson(one, other) for other in columns] for one in columns],
        table.index.tolist(),
        name,
        figures(known),
        tenths(known[np.isfinite(known)]),
    )
    return dict(plain(comparison))


def _weights(estimate: Json) -> pd.Series:
    return pd.Series({row["state"]: row["weight"] for row in estimate["weights"]}, dtype=float)


def _check(estimate: Json, key: str) -> Json:
    return estimate["diagnostics"].get(key) or {}


def _reference(estimates: Sequence[Json]) -> tuple[str, pd.Series]:
    checks = [check for each in estimates if (check := _check(each, "reference"))]
    name = checks[0]["reference"] if checks else ""
    weights = {
        state: weight
        for check in reversed(checks)
        if check["reference"] == name
        for state, weight in zip(check["states"], check["reference_weights"], strict=True)
    }
    return name, pd.Series(weights, dtype=float)


def _compared(estimate: Json, weights: pd.Series, known: Floats) -> Compared:
    own = weights.to_numpy(dtype=float)
    shared = np.isfinite(own + known)
    counts = tenths(own[shared if np.isfinite(known).any() else np.isfinite(own)])
    ladders = _check(estimate, "ladders")
    published = PUBLISHED.get(estimate["method"], (math.nan, math.nan))
    return Compared(
        method=estimate["method"],
        weights=figures(own),
        weighted=int(np.isfinite(own).sum()),
        with_reference=int(shared.sum()),
        independent=_check(estimate, "reference").get("independent", True),
        pearson=pearson(own, known),
        spearman=spearman(own, known),
        tenths=counts,
        mild=figure(sum(counts[:MILD_TENTHS]) / sum(counts)) if any(counts) else math.nan,
        ladder_steps=ladders.get("steps", 0),
        inversions=ladders.get("out_of_order", 0),
        holdout_error=_check(estimate, "holdout").get("mean_absolute_error", math.nan),
        published_pearson=published[0],
        published_mild=published[1],
        warnings=list(estimate["warnings"]),
    )


def _meaning(methods: Sequence[Compared], reference: str) -> str:
    found = []
    correlated = [each for each in methods if not math.isnan(each.pearson)]
    if correlated:
        listed = ", ".join(
            f"{each.method} {each.pearson:.3f}" + ("" if each.independent else " (anchored on it)")
            for each in sorted(correlated, key=lambda each: -each.pearson)
        )
        found.append(f"Correlation with {reference}: {listed}.")
    if spread := [each for each in methods if any(each.tenths)]:
        listed = ", ".join(f"{each.method} {np.count_nonzero(each.tenths)}" for each in spread)
        found.append(f"Tenths of the scale used: {listed}.")
    if empty := [each.method for each in methods if not each.weighted]:
        found.append(f"No weights from {', '.join(empty)}.")
    return " ".join(found)
