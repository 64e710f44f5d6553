"""The line from PHE logits to scores, whose inverse puts every score on the weight scale."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy.special import expit, stdtr

from estimation.arrays import Floats
from estimation.errors import FitFailed

TIE = 1e-6
DOUBT = 0.025  # one-sided, to match a 95% interval for the slope
_NODES, _MASSES = hermegauss(64)


@dataclass(frozen=True)
class Line:
    """score = intercept + slope * logit"""

    intercept: float
    slope: float
    correlation: float
    states: int

    @property
    def doubtful(self) -> bool:
        """Whether the points leave open that the line is flat. Two points always do."""
        freedom, unexplained = self.states - 2, max(1 - self.correlation**2, TIE**2)
        if freedom < 1:
            return True
        return bool(stdtr(freedom, self.correlation * np.sqrt(freedom / unexplained)) > DOUBT)

    def weights(self, scores: Floats, spread: Floats) -> Floats:
        """`spread` is each score's standard deviation between surveys."""
        if self.slope > TIE:
            raise FitFailed("states judged healthier in pairs got higher weights in PHE")
        if self.slope > -TIE:
            raise FitFailed("the line between scores and PHE weights is flat")
        return mean_weight((scores - self.intercept) / self.slope, spread / -self.slope)


def fit_line(logits: Floats, scores: Floats) -> Line:
    both = np.isfinite(logits) & np.isfinite(scores)
    x, y = logits[both], scores[both]
    if len(x) < 2:
        raise FitFailed("fewer than two states have both a score and PHE answers both ways")
    if np.ptp(x) < TIE or np.ptp(y) < TIE:
        raise FitFailed("the PHE states are all tied")
    dx, dy = x - x.mean(), y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    correlation = float(dx @ dy / np.sqrt((dx @ dx) * (dy @ dy)))
    return Line(float(y.mean() - slope * x.mean()), slope, correlation, len(x))


def mean_weight(logits: Floats, spread: Floats) -> Floats:
    """E[inverse logit] of Normal(logit, spread), by Gauss-Hermite quadrature."""
    if not spread.any():
        return np.asarray(expit(logits))
    return np.asarray(expit(logits[:, None] + spread[:, None] * _NODES) @ _MASSES / _MASSES.sum())
