"""Scores alone: the states' order and spacing, with no claim about the weight scale."""

import numpy as np

from estimation.method import Fit, Method
from estimation.pairs.scoring import fit_scores
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings


def fit(sample: Sample, settings: Settings, remarks: Remarks) -> Fit:
    scored = fit_scores(sample, remarks, settings.robust)
    remarks.note(np.isfinite(scored.columns["score"]), "Method scores gives no weight.")
    return scored


METHOD = Method("scores", "Scores from paired comparisons", ("pairs",), fit)
