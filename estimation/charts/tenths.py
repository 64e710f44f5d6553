"""Several sets of weights, each as a row of bars over the tenths of the scale."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from estimation.charts.style import (
    ACCENT,
    GRID,
    PALE,
    SOFT,
    WEIGHT_AXIS,
    chart_style,
    finish,
    frame,
    margin_for,
    short,
)

_ROW = 0.75  # inches
_TALLEST = 0.68  # of a row


@chart_style()
def tenths_rows(series: Mapping[str, Sequence[int]], reference: str = "") -> Figure:
    """Bars are shares of each row's states, and labels count them. The reference is paler."""
    labels = [short(name, 30) for name in series]
    axes = frame(_ROW * len(series), left=margin_for(labels) + 0.15)
    tallest = max(max(counts) / sum(counts) for counts in series.values())
    for row, (name, counts) in enumerate(series.items()):
        heights = np.array(counts) / sum(counts) / tallest * _TALLEST
        colour = PALE if name == reference else ACCENT
        bars = axes.bar(np.arange(10) / 10 + 0.05, heights, 0.094, bottom=-row, color=colour)
        axes.bar_label(
            bars, [f"{n:,}" if n else "" for n in counts], padding=2, color=SOFT, size=8.5
        )
        axes.axhline(-row, color=GRID, linewidth=1, zorder=0)
        axes.text(-0.012, 0.05 - row, labels[row], ha="right", weight="bold")
    axes.set(xlim=(0, 1), xticks=np.arange(11) / 10, xlabel=WEIGHT_AXIS)
    axes.set(ylim=(0.95 - len(series), 0.95), yticks=[])
    return finish(axes)
