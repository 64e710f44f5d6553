"""One state's weight as the answers came in."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from estimation.charts.style import ACCENT, PALE, SOFT, chart_style, finish, frame

MAX_TICKS = 8


@chart_style()
def weight_history(
    labels: Sequence[str], figures: Sequence[Sequence[float | None]], note: str = ""
) -> Figure:
    """`figures` holds the weight, lower and upper bound of each fit, oldest first."""
    weight, lower, upper = np.array(figures, dtype=float).T
    axes, at = frame(2.4, right=0.4, below=0.8), np.arange(len(labels))
    if not np.isnan(lower).all():
        axes.vlines(at, lower, upper, color=PALE, linewidth=3, label="95% interval")
    axes.plot(at, weight, "o-", color=ACCENT, ms=4.5, linewidth=1.2, label="Weight")
    ticks = np.unique(np.linspace(0, at[-1], MAX_TICKS).round().astype(int))
    axes.set_xticks(ticks, [labels[tick] for tick in ticks])
    axes.set(xlim=(-0.5, len(at) - 0.5), ylabel="Disability weight")
    axes.set_ylim(0, 1.08 * np.nanmax([weight, upper]) or 1)
    axes.set_xlabel("Successive fits, with their respondents")
    axes.set_title(note, loc="right", color=SOFT, size=9)
    axes.grid(axis="y")
    return finish(axes)
