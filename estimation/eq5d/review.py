"""What a reader should know about a curve from utility to weight."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from estimation.anchoring.curve import GRID_POINTS, MIN_LOESS_ANCHORS, TIE, Curve
from estimation.anchoring.review import SLOPE_STEP
from estimation.arrays import Floats
from estimation.diagnostics.figures import figure, figures
from estimation.eq5d.curve import END_UTILITIES
from estimation.remarks import Remarks


@dataclass(frozen=True)
class MappedAnchor:
    state: str
    utility: float
    reference_weight: float


@dataclass(frozen=True)
class UtilityMapping:
    reference: str
    curve: str  # "loess" or "line"
    monotone: bool
    made_monotone: bool  # whether that was asked for
    anchors: list[MappedAnchor]  # without the two end points
    grid_utilities: list[float]
    grid_weights: list[float]


def note_doubts(curve: Curve, at: Floats, anchors: Floats, remarks: Remarks) -> None:
    """Note the utilities `at` where a curve through these `anchors` is least to be trusted."""
    low, high = anchors.min(), anchors.max()
    beyond = (at < low - TIE) | (at > high + TIE)
    remarks.note(
        beyond,
        f"Extrapolated beyond the anchor states' utilities ({low:.3f} to {high:.3f}), "
        "so it rests on the curve's assumed ends.",
    )
    remarks.warn("These lie beyond the anchor states, so their weights are extrapolated", beyond)
    remarks.note(at < 0, "Worse than dead, which a weight cannot express.")
    remarks.note(
        curve(at + SLOPE_STEP) > curve(at - SLOPE_STEP),
        "On a stretch where the curve runs the wrong way.",
    )


def review_mapping(
    curve: Curve,
    states: pd.Index,
    means: Floats,
    known: Floats,
    reference: str,
    made_monotone: bool,
    remarks: Remarks,
) -> UtilityMapping:
    anchors = np.flatnonzero(np.isfinite(means + known))
    remarks.warn(
        f"These weights inherit the scale of {reference}, through {len(anchors)} anchor states. "
        "The utilities set only the states' order and spacing."
    )
    if curve.straight:
        remarks.warn(
            "A straight line stands in for the curve: a loess needs at least "
            f"{MIN_LOESS_ANCHORS - len(END_UTILITIES)} anchor states, well spread in utility."
        )
        remarks.note(np.isfinite(means), "From a straight line: too few anchors for a loess.")
    note_doubts(curve, means, means[anchors], remarks)

    grid = np.linspace(min(np.nanmin(means), 0), 1, 2 * GRID_POINTS - 1)
    logits = curve(np.sort(np.r_[grid, means[np.isfinite(means)]]))
    monotone = bool(np.diff(logits).max() <= TIE)
    if not monotone:
        rise = (expit(logits) - np.minimum.accumulate(expit(logits))).max()
        remarks.warn(
            "The curve is not monotone: in places a higher utility gets a higher weight, by up to "
            f"{rise:.2g}. --monotone, or analysis.monotone in a protocol, makes it fall throughout."
        )
    return UtilityMapping(
        reference,
        "line" if curve.straight else "loess",
        monotone,
        made_monotone,
        [MappedAnchor(states[n], figure(means[n]), figure(expit(known[n]))) for n in anchors],
        figures(grid),
        figures(expit(curve(grid))),
    )
