"""The curve from mean utility to logit weight of Maertens de Noordhout 2017."""

from dataclasses import replace

import numpy as np
from scipy.special import expit, logit

from estimation.anchoring.curve import Curve, fit_curve
from estimation.arrays import Floats
from estimation.errors import FitFailed

# The paper ties the curve to full health and to dead, just short of where the logit is infinite.
END_UTILITIES = np.array([0.9999, 0.0001])
END_LOGITS = logit(np.array([0.0001, 0.9999]))
MIN_ANCHORS = 2
FINE_GRID = 2001
WIDE_GAP = 0.25  # in utility; those of the paper are 0.11 and 0.17


def fit_mapping(utilities: Floats, known: Floats, monotone: bool, straight: bool = False) -> Curve:
    """Through the states that have both a mean utility and a `known` logit, and the two ends."""
    if np.isfinite(utilities + known).sum() < MIN_ANCHORS:
        raise FitFailed("fewer than two of the states answered on have a reference weight")
    curve = fit_curve(np.r_[utilities, END_UTILITIES], np.r_[known, END_LOGITS], straight)
    anchored = utilities[np.isfinite(utilities + known)]
    for end, edge in ((1, anchored.min()), (0, anchored.max())):
        gap = (edge - END_UTILITIES[end]) * (1 if end else -1)
        if gap > WIDE_GAP:
            curve = _bridged(curve, edge, end)
    return _rearranged(curve) if monotone else curve


def _bridged(curve: Curve, edge: float, end: int) -> Curve:
    """Weights run straight from the last anchor to an end. A loess would swing in so wide a gap."""
    points = [(edge, curve(np.array([edge]))[0]), (END_UTILITIES[end], END_LOGITS[end])]
    utilities, logits = np.array(sorted(points)).T

    def inside(at: Floats) -> Floats:
        beyond = at < edge if end else at > edge
        return np.where(beyond, logit(np.interp(at, utilities, expit(logits))), curve.inside(at))

    return replace(curve, inside=inside)


def _rearranged(curve: Curve) -> Curve:
    """The curve's own values in falling order, which leaves a falling curve as it is."""
    grid = np.linspace(curve.low, curve.high, FINE_GRID)
    falling = np.sort(curve(grid))[::-1]
    low, high = (-abs(slope) for slope in curve.end_slopes)
    return replace(curve, inside=lambda at: np.interp(at, grid, falling), end_slopes=(low, high))
