"""Haagsma 2015: a loess of logit(reference weight) on score turns every score into a weight."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import expit, logit

from estimation.anchoring.anchors import choose_reference, find_anchors
from estimation.anchoring.curve import fit_curve
from estimation.anchoring.monte_carlo import predict_from_draw
from estimation.anchoring.review import review_curve
from estimation.arrays import Floats
from estimation.errors import FitFailed
from estimation.method import Fit, Method
from estimation.pairs.scoring import fit_scores
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings


def fit(sample: Sample, settings: Settings, remarks: Remarks) -> Fit:
    scored = fit_scores(sample, remarks, settings.robust)
    scores = scored.columns["score"]
    reference = choose_reference(sample.answers, settings, remarks)
    known = logit(find_anchors(reference, sample.states, remarks))
    try:
        curve = fit_curve(scores, known)
    except FitFailed as reason:
        remarks.note(np.isfinite(scores), f"No weight: {reason}.")
        remarks.warn(
            f"There are scores but no weights, because {reason}. Weights need at least two "
            f"states that differ both in score and in their weight in {reference.name}."
        )
        unknown = np.full_like(scores, np.nan)
        return replace(
            scored, columns=scored.columns | {"weight": unknown}, quantity="weight", refit=None
        )

    def refit(counts: Floats) -> Floats:
        assert scored.refit is not None
        redrawn = scored.refit(counts)
        return expit(fit_curve(redrawn, known, straight=curve.straight)(redrawn))

    anchoring = review_curve(curve, sample.states, scores, known, reference.name, remarks)
    return replace(
        scored,
        columns=scored.columns | {"weight": expit(curve(scores))},
        quantity="weight",
        refit=refit,
        predict=partial(predict_from_draw, scores, scored.columns["se"], known, curve.straight),
        diagnostics=scored.diagnostics | {"anchoring": anchoring},
    )


METHOD = Method(
    "loess",
    "Paired comparisons anchored on reference weights",
    ("pairs",),
    fit,
    uses_reference=True,
    monte_carlo=True,
)
