"""Method phe, with one line fitted to the answers of those who seem attentive."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from estimation.arrays import Floats
from estimation.diagnostics.phe import phe_sensitivity
from estimation.errors import FitFailed
from estimation.method import Fit
from estimation.phe.bounds import find_bounds
from estimation.phe.line import fit_line
from estimation.phe.regression import regress
from estimation.phe.summary import LeftOut, PheFit, PheState
from estimation.phe.surveys import Survey, survey_spread
from estimation.remarks import Remarks
from estimation.robust.phe import MixedAnchoring
from estimation.sample import Sample

UNIDENTIFIED = "the PHE answers cannot tell the three kinds of respondent apart"


def anchor_robustly(
    sample: Sample, scored: Fit, surveys: list[Survey], remarks: Remarks, alternative: str
) -> Fit:
    """Raises FitFailed, with a reason fit for a note."""
    scores, table = scored.columns["score"], sample.answers.table("phe")
    state = sample.state_numbers(table["state"])
    unscored = (np.bincount(state, minlength=len(scores)) > 0) & np.isnan(scores)
    remarks.warn("These PHE states have no score, so they are left out of the line", unscored)
    table = table[~unscored[state]]
    person, people = sample.respondent_numbers(table["respondent"]), len(sample.respondents)
    bids = np.bincount(person, minlength=people).astype(float)
    for_cases = np.bincount(person[table["chosen"] == "cases"], minlength=people).astype(float)
    bounds = find_bounds(sample, table)
    mixture = MixedAnchoring(bounds, bids, for_cases, scores)
    line, kinds = mixture.line, mixture.summary()
    weights = line.weights(scores, survey_spread(surveys, scores))
    if kinds.identified:
        remarks.warn(
            f"The scale rests on the {kinds.attentive:.0%} of PHE respondents who seem attentive. "
            f"It assumes that the rest answer at random ({kinds.random:.0%}) or always prevent "
            f"deaths ({kinds.always_deaths:.0%})."
        )
        if phe_sensitivity(sample.answers).can_anchor:
            remarks.warn(
                "These PHE answers are good enough for the published method, which assumes less. "
                "People who sincerely put lives first are taken for inattentive here: compare the "
                "two fits."
            )
    else:
        remarks.note(np.isfinite(weights), f"Unreliable: {UNIDENTIFIED}. {alternative}")
        remarks.warn(
            f"These weights are unreliable: {UNIDENTIFIED}, as {kinds.reason}. {alternative}"
        )

    def refit(counts: Floats) -> Floats:
        assert scored.refit is not None
        redrawn = scored.refit(counts)
        spread = survey_spread(surveys, redrawn, counts)
        return mixture.replicate(counts, redrawn).weights(redrawn, spread)

    # Each state's own logit among the attentive is only shown, as a check on the line.
    logits, correlation = np.full_like(scores, np.nan), np.nan
    with suppress(FitFailed):
        logits = regress(bounds, mixture.attentive).logits
        correlation = fit_line(logits, scores).correlation
    summary = PheFit(
        sigma=mixture.sigma,
        intercept=line.intercept,
        slope=line.slope,
        correlation=correlation,
        states=tuple(
            PheState(sample.states[i], float(logits[i]), float(scores[i]), int(bounds.answers[i]))
            for i in np.flatnonzero(np.isfinite(logits))
        ),
        left_out=tuple(LeftOut(key, "it has no score") for key in sample.states[unscored]),
        respondents=int(np.count_nonzero(bids)),
        contradictions=int(bounds.contradictions.sum()),
        surveys=tuple(survey.name for survey in surveys),
        can_anchor=kinds.identified,
    )
    return replace(
        scored,
        columns=scored.columns | {"weight": weights, "phe_logit": logits},
        quantity="weight",
        refit=refit,
        diagnostics=scored.diagnostics | {"phe_fit": summary, "phe_mixture": kinds},
    )
