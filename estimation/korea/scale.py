"""Chances of being chosen, and keeping a weight between the ends of its scale."""

import numpy as np
from scipy.special import ndtr

from estimation.arrays import Floats
from estimation.remarks import Remarks

ROUNDING = 1e-12


def chances(scores: Floats) -> Floats:
    """Each state's probability of being judged healthier, averaged over every other state."""
    scored = np.isfinite(scores)
    known, found = scores[scored], np.full_like(scores, np.nan)
    against_itself = 0.5
    found[scored] = (ndtr(known[:, None] - known).sum(axis=1) - against_itself) / (len(known) - 1)
    return found


def clipped(weights: Floats, remarks: Remarks) -> Floats:
    for outside, note, warning in (
        (weights < -ROUNDING, "Clipped to 0: it came out better than full health.", "below 0"),
        (weights > 1 + ROUNDING, "Clipped to 1: it came out worse than dead.", "above 1"),
    ):
        remarks.note(outside, note)
        remarks.warn(f"These weights came out {warning}, and are clipped", outside)
    return clip(weights)


def clip(weights: Floats) -> Floats:
    return np.clip(weights, 0, 1) + 0.0  # never -0.0
