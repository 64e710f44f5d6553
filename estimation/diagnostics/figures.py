"""Small statistics that several checks share, without the cost of importing scipy.stats."""

import math

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from estimation.arrays import Floats

MIN_CORRELATED = 3
BEYOND_CHANCE = 3.0  # standard errors
UNLIKELY = 0.001
FLAT = 1e-9


def figure(value: float) -> float:
    """Short in JSON, and free of the last digits that the order of a sum decides."""
    return round(float(value), 6) + 0.0


def figures(values: Floats) -> list[float]:
    return [figure(value) for value in values]


def shares(hits: Floats, totals: Floats) -> list[float | None]:
    rounded = np.round(hits / np.maximum(totals, 1), 3).tolist()
    return [share if total else None for share, total in zip(rounded, totals, strict=True)]


def pearson(x: Floats, y: Floats) -> float:
    """Over the places where both have a value."""
    both = np.isfinite(x) & np.isfinite(y)
    if both.sum() < MIN_CORRELATED or min(np.ptp(x[both]), np.ptp(y[both])) < FLAT:
        return math.nan
    return figure(np.corrcoef(x[both], y[both])[0, 1])


def spearman(x: Floats, y: Floats) -> float:
    both = np.isfinite(x) & np.isfinite(y)
    x, y = (pd.Series(values[both]).round(9).rank().to_numpy() for values in (x, y))
    return pearson(x, y)


def disagree(
    x: Floats, x_se: Floats, y: Floats, y_se: Floats, floor: float, comparisons: int = 1
) -> bool:
    """Whether two sets of scores differ beyond chance, and by more than noise explains.

    Noise alone lowers a correlation, so `floor` is lowered by the two sets' reliabilities.
    """
    both = np.isfinite(x + y) & (x_se > 0) & (y_se > 0)
    x, x_se, y, y_se = x[both], x_se[both], y[both], y_se[both]
    correlation = pearson(x, y)
    if math.isnan(correlation):
        return False
    precision = 1 / (x_se**2 + y_se**2)
    chi_square = precision @ (x - y - np.average(x - y, weights=precision)) ** 2
    reliability = math.prod(
        max(0, 1 - np.mean(se**2) / np.var(scores, ddof=1)) for scores, se in ((x, x_se), (y, y_se))
    )
    unlikely = chdtrc(len(x) - 1, chi_square) < UNLIKELY / comparisons
    return bool(unlikely and correlation < floor * math.sqrt(reliability))
