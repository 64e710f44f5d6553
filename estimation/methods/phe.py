"""Salomon 2015: population health equivalence answers put the scores on the weight scale."""

from dataclasses import replace

import numpy as np

from estimation.arrays import Floats
from estimation.bootstrap import FEW_RESPONDENTS
from estimation.diagnostics.phe import phe_sensitivity
from estimation.errors import FitFailed
from estimation.method import Fit, Method
from estimation.pairs.scoring import fit_scores
from estimation.phe.line import Line, fit_line
from estimation.phe.regression import Regression
from estimation.phe.summary import LeftOut, PheFit, PheState
from estimation.phe.surveys import find_surveys, survey_spread
from estimation.phe.valuation import read_valuation
from estimation.remarks import Remarks
from estimation.robust.anchoring import anchor_robustly
from estimation.sample import Sample
from estimation.settings import Settings

ALTERNATIVE = "Use --method loess with a reference instead."


def fit(sample: Sample, settings: Settings, remarks: Remarks) -> Fit:
    scored = fit_scores(sample, remarks, settings.robust)
    scores = scored.columns["score"]
    if settings.robust:
        return _fit_robustly(sample, scored, settings, remarks)
    valuation = read_valuation(sample, remarks)
    surveys = find_surveys(sample, settings, scores, remarks)

    # Whatever stages succeed are reported, even if a later one fails.
    weights = np.full_like(scores, np.nan)
    full, line = Regression(weights, np.nan), Line(np.nan, np.nan, np.nan, 0)
    try:
        full = valuation.fit()
        line = fit_line(full.logits, scores)
        weights = line.weights(scores, survey_spread(surveys, scores))
    except FitFailed as reason:
        explain_failure(reason, scores, remarks)
    weighted = bool(np.isfinite(weights).any())
    can_anchor = weighted and review_line(sample, line, weights, valuation.respondents, remarks)

    def refit(counts: Floats) -> Floats:
        assert scored.refit is not None
        logits = valuation.refit(counts, full).logits
        redrawn = scored.refit(counts)
        return fit_line(logits, redrawn).weights(redrawn, survey_spread(surveys, redrawn, counts))

    unscored = np.isfinite(full.logits) & np.isnan(scores)
    remarks.warn("These PHE states have no score, so they are left out of the line", unscored)
    answers = valuation.bounds.answers
    summary = PheFit(
        sigma=full.sigma,
        intercept=line.intercept,
        slope=line.slope,
        correlation=line.correlation,
        states=tuple(
            PheState(sample.states[i], float(full.logits[i]), float(scores[i]), int(answers[i]))
            for i in np.flatnonzero(np.isfinite(full.logits + scores))
        ),
        left_out=valuation.left_out
        + tuple(LeftOut(state, "it has no score") for state in sample.states[unscored]),
        respondents=valuation.respondents,
        contradictions=int(valuation.bounds.contradictions.sum()),
        surveys=tuple(survey.name for survey in surveys),
        can_anchor=can_anchor,
    )
    return replace(
        scored,
        columns=scored.columns | {"weight": weights, "phe_logit": full.logits},
        quantity="weight",
        refit=refit if weighted else None,
        diagnostics=scored.diagnostics | {"phe_fit": summary},
    )


def _fit_robustly(sample: Sample, scored: Fit, settings: Settings, remarks: Remarks) -> Fit:
    scores = scored.columns["score"]
    surveys = find_surveys(sample, settings, scores, remarks)
    try:
        return anchor_robustly(sample, scored, surveys, remarks, ALTERNATIVE)
    except FitFailed as reason:
        explain_failure(reason, scores, remarks)
    unknown = dict.fromkeys(("weight", "phe_logit"), np.full_like(scores, np.nan))
    return replace(scored, columns=scored.columns | unknown, quantity="weight", refit=None)


def explain_failure(reason: FitFailed, scores: Floats, remarks: Remarks) -> None:
    failure = f"the PHE answers cannot anchor the scale, as {reason}. {ALTERNATIVE}"
    remarks.note(np.isfinite(scores), f"No weight: {failure}")
    remarks.warn(f"There are scores but no weights: {failure}")


def review_line(
    sample: Sample, line: Line, weights: Floats, respondents: int, remarks: Remarks
) -> bool:
    """Whether the weights can be trusted. If not, each of them says so."""
    sensitivity = phe_sensitivity(sample.answers)
    if not sensitivity.can_anchor:
        reason = sensitivity.verdict
    elif line.doubtful:
        reason = (
            f"The PHE answers cannot anchor the scale: over {line.states} states "
            f"(r = {line.correlation:.2f}), their line with the scores is too near a flat one."
        )
    else:
        if respondents < FEW_RESPONDENTS:
            few = f"The scale rests on the PHE answers of only {respondents} respondents."
            remarks.note(np.isfinite(weights), few)
            remarks.warn(few)
        return True
    headline = "the PHE answers cannot anchor the scale."
    remarks.note(np.isfinite(weights), f"Unreliable: {headline} {ALTERNATIVE}")
    advice = "" if "--method loess" in reason else f" {ALTERNATIVE}"
    remarks.warn(f"These weights are unreliable. {reason}{advice}")
    return False


METHOD = Method(
    "phe",
    "Paired comparisons anchored on population health equivalence",
    ("pairs", "phe"),
    fit,
)
