"""What a reader should know about an anchoring curve."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from estimation.anchoring.curve import GRID_POINTS, MIN_LOESS_ANCHORS, TIE, Curve
from estimation.arrays import Floats
from estimation.remarks import Remarks

SLOPE_STEP = 1e-4


@dataclass(frozen=True)
class AnchorPoint:
    state: str
    score: float
    reference_weight: float


@dataclass(frozen=True)
class CurvePoint:
    score: float
    weight: float


@dataclass(frozen=True)
class Anchoring:
    reference: str
    anchors: int
    curve: str  # "loess" or "line"
    monotone: bool
    points: tuple[AnchorPoint, ...]
    grid: tuple[CurvePoint, ...]  # evenly spaced over all states' scores, anchors or not


def review_curve(
    curve: Curve, states: pd.Index, x: Floats, known: Floats, reference: str, remarks: Remarks
) -> Anchoring:
    """Remark on a curve through the `known` logits that gives weights to the states at `x`."""
    remarks.warn(
        f"These weights inherit the scale of {reference}, through {curve.anchors} anchor states. "
        "The answers set only the states' order and spacing."
    )
    if curve.straight:
        reason = (
            f"a loess needs at least {MIN_LOESS_ANCHORS} anchors, and there are {curve.anchors}"
            if curve.anchors < MIN_LOESS_ANCHORS
            else "the anchors are too closely tied for a loess"
        )
        remarks.warn(f"A straight line stands in for the curve: {reason}.")
        remarks.note(np.isfinite(x), "From a straight line: too few distinct anchors for a loess.")

    beyond = (x < curve.low - TIE) | (x > curve.high + TIE)
    remarks.note(beyond, "Extrapolated in a straight line beyond the anchors' range.")
    remarks.warn("These states lie beyond the anchors, so their weights are extrapolated", beyond)

    logits = curve(np.sort(np.r_[curve.grid(), x[np.isfinite(x)]]))
    monotone = bool(np.diff(logits).max() <= TIE)
    if not monotone:
        weights = expit(logits)
        rise = (weights - np.minimum.accumulate(weights)).max()
        rising = curve(x + SLOPE_STEP) > curve(x - SLOPE_STEP)
        remarks.note(rising, "On a stretch where the anchoring curve runs the wrong way.")
        remarks.warn(
            "The anchoring curve is not monotone: in places a state judged healthier gets a "
            f"higher weight, by up to {rise:.2g}."
        )
    if logits[-1] > logits[0]:
        remarks.warn(
            "The answers run against the reference: states judged healthier have higher reference "
            "weights. Check that the answers name the healthier state, and that 0 is full health "
            "in the reference."
        )
    anchors = np.flatnonzero(np.isfinite(x) & np.isfinite(known))
    grid = np.linspace(np.nanmin(x), np.nanmax(x), GRID_POINTS)
    return Anchoring(
        reference,
        curve.anchors,
        "line" if curve.straight else "loess",
        monotone,
        points=tuple(AnchorPoint(states[i], float(x[i]), float(expit(known[i]))) for i in anchors),
        grid=tuple(map(CurvePoint, grid.tolist(), expit(curve(grid)).tolist())),
    )
