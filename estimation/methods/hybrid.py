"""Ock 2016, model 2: a line from the chance of being chosen to the PHE answers' weights."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from estimation.arrays import Floats
from estimation.errors import FitFailed
from estimation.korea.scale import chances, clip, clipped
from estimation.method import Fit, Method
from estimation.methods.phe import explain_failure, review_line
from estimation.pairs.scoring import fit_scores
from estimation.phe.line import TIE, Line, fit_line
from estimation.phe.regression import Regression
from estimation.phe.summary import LeftOut
from estimation.phe.valuation import read_valuation
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings


@dataclass(frozen=True)
class HybridFit:
    """The points behind the line are the columns `chance` and `phe_weight`."""

    intercept: float  # weight = intercept + slope * chance
    slope: float
    correlation: float
    states: int
    left_out: tuple[LeftOut, ...]
    respondents: int
    can_anchor: bool


def fit(sample: Sample, settings: Settings, remarks: Remarks) -> Fit:
    scored = fit_scores(sample, remarks, settings.robust)
    chance = chances(scored.columns["score"])
    valuation = read_valuation(sample, remarks)

    weights = np.full_like(chance, np.nan)
    full, line = Regression(weights, np.nan), Line(np.nan, np.nan, np.nan, 0)
    try:
        full = valuation.fit()
        line = fit_line(chance, expit(full.logits))
        weights = clipped(_along(line, chance), remarks)
    except FitFailed as reason:
        explain_failure(reason, chance, remarks)
    weighted = bool(np.isfinite(weights).any())
    can_anchor = weighted and review_line(sample, line, weights, valuation.respondents, remarks)

    def refit(counts: Floats) -> Floats:
        assert scored.refit is not None
        redrawn = chances(scored.refit(counts))
        return clip(_along(fit_line(redrawn, expit(valuation.refit(counts, full).logits)), redrawn))

    unscored = np.isfinite(full.logits) & np.isnan(chance)
    remarks.warn("These PHE states have no score, so they are left out of the line", unscored)
    summary = HybridFit(
        line.intercept,
        line.slope,
        line.correlation,
        line.states,
        valuation.left_out + tuple(LeftOut(s, "it has no score") for s in sample.states[unscored]),
        valuation.respondents,
        can_anchor,
    )
    columns = {"weight": weights, "chance": chance, "phe_weight": expit(full.logits)}
    return replace(
        scored,
        columns=scored.columns | columns,
        quantity="weight",
        refit=refit if weighted else None,
        diagnostics=scored.diagnostics | {"hybrid": summary},
    )


def _along(line: Line, chance: Floats) -> Floats:
    if line.slope > -TIE:
        raise FitFailed("states judged healthier in pairs did not get lower weights in PHE")
    return line.intercept + line.slope * chance


METHOD = Method(
    "hybrid",
    "Paired comparisons regressed on population health equivalence",
    ("pairs", "phe"),
    fit,
)
