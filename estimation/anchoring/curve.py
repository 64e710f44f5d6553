"""R's default loess, made safe for few or tied points and continued beyond its range."""

import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from skmisc.loess import loess

from estimation.arrays import Floats
from estimation.errors import FitFailed

SPAN = 0.75
DEGREE = 2
MIN_LOESS_ANCHORS = 8
TIE = 1e-6  # closer than this, two values of x are one
NEAR_TIE = 1e-3  # the same for a local parabola, as a share of the range of x
GRID_POINTS = 101
TANGENT_STEP = 1e-6

# The Fortran behind scikit-misc keeps its workspace in globals.
_LOESS_LOCK = threading.Lock()


@dataclass(frozen=True)
class Curve:
    """A curve that is expected to fall, as logit weight does with score or utility."""

    inside: Callable[[Floats], Floats]
    low: float
    high: float
    end_slopes: tuple[float, float]
    anchors: int
    straight: bool

    def __call__(self, x: Floats) -> Floats:
        y = np.full(len(x), np.nan)
        known = np.isfinite(x)
        nearest = np.clip(x[known], self.low, self.high)
        beyond = x[known] - nearest
        y[known] = self.inside(nearest) + beyond * np.where(beyond < 0, *self.end_slopes)
        return y

    def grid(self) -> Floats:
        return np.linspace(self.low, self.high, GRID_POINTS)


def fit_curve(x: Floats, y: Floats, straight: bool = False) -> Curve:
    """A loess through the points that have both values, or a line if they cannot bear one."""
    both = np.isfinite(x) & np.isfinite(y)
    order = np.lexsort((y[both], x[both]))
    x, y = x[both][order], y[both][order]
    if len(x) < 2:
        raise FitFailed("fewer than two states can serve as anchors")
    if np.ptp(x) < TIE or np.ptp(y) < TIE:
        raise FitFailed("the anchors are all tied")

    centred = x - x.mean()
    slope = float(centred @ y / (centred @ centred))
    if not straight and _bears_loess(x) and (curve := _fit_loess(x, y, slope)):
        return curve
    return Curve(
        lambda at: y.mean() + slope * (at - x.mean()), x[0], x[-1], (slope, slope), len(x), True
    )


def prediction_errors(curve: Curve, x: Floats, y: Floats) -> Floats:
    """The standard error at each `x` of the curve that `fit_curve(x, y)` gave, as R's `predict`.

    Beyond the anchors a loess has none, so that of the nearest anchor stands in.
    """
    both = np.isfinite(x) & np.isfinite(y)
    if curve.straight:
        if curve.anchors < 3:
            raise FitFailed("two anchors leave no scatter to measure")
        variance = np.sum((y - curve(x))[both] ** 2) / (curve.anchors - 2)
        centred = x - x[both].mean()
        return np.sqrt(variance * (1 / curve.anchors + centred**2 / np.sum(centred[both] ** 2)))
    errors, scored = np.full(len(x), np.nan), np.isfinite(x)
    try:
        with _LOESS_LOCK:
            model = loess(x[both], y[both], span=SPAN, degree=DEGREE, trace_hat="exact")
            model.fit()
            prediction = model.predict(np.clip(x[scored], curve.low, curve.high), stderror=True)
            errors[scored] = prediction.stderr
    except ValueError as error:
        raise FitFailed("the loess has no standard errors") from error
    return errors


def _bears_loess(x: Floats) -> bool:
    """Whether every neighbourhood holds the three distinct points that a parabola needs.

    Without them scikit-misc returns nonsense, or takes the process down.
    """
    if len(x) < MIN_LOESS_ANCHORS:
        return False
    weighted = int(SPAN * len(x)) - 2  # the farthest neighbour on each side may have no weight
    rank = np.concatenate([[0], np.cumsum(np.diff(x) > NEAR_TIE * np.ptp(x) / len(x))])
    first, last = slice(None, 1 - weighted), slice(weighted - 1, None)
    return bool(
        (rank[last] - rank[first]).min() >= DEGREE
        and (x[last] - x[first]).min() > NEAR_TIE * np.ptp(x)
    )


def _fit_loess(x: Floats, y: Floats, overall_slope: float) -> Curve | None:
    def predict(at: Floats) -> Floats:
        with _LOESS_LOCK:
            prediction = model.predict(at)  # owns the memory behind `values`
            return np.array(prediction.values)

    step = TANGENT_STEP * np.ptp(x)
    try:
        with _LOESS_LOCK:
            # The hat matrix only serves statistics that are not used here.
            model = loess(x, y, span=SPAN, degree=DEGREE, trace_hat="approximate")
            model.fit()
        probe = predict(np.r_[x[0] + step, x[-1] - step, np.linspace(x[0], x[-1], GRID_POINTS)])
    except ValueError:  # how scikit-misc reports a singular neighbourhood
        return None
    # Parabolas through tight clusters of points can swing far outside the data between them.
    if not (np.abs(probe - y.mean()) <= 2 * np.ptp(y)).all():
        return None
    # A tangent that has turned upwards would make the worst state of all look milder.
    low, high = (
        float(tangent) if tangent < 0 else overall_slope
        for tangent in ((probe[0] - probe[2]) / step, (probe[-1] - probe[1]) / step)
    )
    return Curve(predict, x[0], x[-1], (low, high), len(x), False)
