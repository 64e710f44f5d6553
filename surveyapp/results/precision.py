"""How near a fit's intervals are to the study's target width."""

import math
from dataclasses import dataclass
from statistics import median

from surveyapp.results.models import Fit


@dataclass(frozen=True)
class Precision:
    target: float
    states: int  # those with an interval
    reached: int
    without: int  # states with no interval, which have not reached the target either
    median: float
    widest: float
    more_for_most: int  # further respondents for nine in ten of `states` to reach the target
    more_for_all: int


def precision(fit: Fit, target: float | None) -> Precision | None:
    rows = fit.result["weights"]
    widths = sorted(
        round(row["upper"] - row["lower"], 12)
        for row in rows
        if None not in (row["weight"], row["lower"], row["upper"])
    )
    if not widths or not target:
        return None
    return Precision(
        target,
        len(widths),
        sum(width <= target for width in widths),
        len(rows) - len(widths),
        median(widths),
        widths[-1],
        _more(fit.respondents, widths[math.ceil(0.9 * len(widths)) - 1] / target),
        _more(fit.respondents, widths[-1] / target),
    )


def _more(respondents: int, times_too_wide: float) -> int:
    """Widths shrink with the root of the sample. Rounded up to two figures, being rough."""
    more = max(0, math.ceil(round(respondents * (times_too_wide**2 - 1), 6)))
    step = 10 ** max(0, len(str(more)) - 2)
    return int(math.ceil(more / step) * step)
