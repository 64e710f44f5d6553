"""The first stage of Haagsma 2015's intervals: a curve for one normal draw of the scores."""

import numpy as np

from estimation.anchoring.curve import fit_curve, prediction_errors
from estimation.arrays import Floats


def predict_from_draw(
    scores: Floats, errors: Floats, known: Floats, straight: bool, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Each state's predicted logit weight, and that prediction's standard error."""
    # A score with no standard error gets no interval, but still serves as an anchor.
    drawn = scores + np.nan_to_num(errors) * rng.standard_normal(len(scores))
    curve = fit_curve(drawn, known, straight)
    return curve(drawn), prediction_errors(curve, drawn, known)
