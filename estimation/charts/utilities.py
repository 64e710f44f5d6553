"""EQ-5D answers: their utilities, their levels, and the curve from utility to weight."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from estimation.arrays import Floats
from estimation.charts.scatter import dot_size
from estimation.charts.style import (
    ACCENT,
    INK,
    PALE,
    SOFT,
    STRIPE,
    WARM,
    WEIGHT_AXIS,
    WIDTH,
    chart_style,
    finish,
    frame,
    margin_for,
    short,
)

UTILITY_AXIS = "Utility (1 = full health, 0 = dead)"
_ROW = 0.22  # inches
_LEVEL_COLOURS = ("#dcecec", PALE, "#4c9799", ACCENT, INK)
_PANEL_PITCH = 1.08
_DASHED = (0, (4, 3))


@chart_style()
def utility_curve(answers: pd.DataFrame, means: pd.DataFrame, curve: pd.DataFrame) -> Figure:
    """All from columns x (utility) and y (weight)."""
    axes = frame(4.2)
    axes.grid()
    axes.plot(*answers.to_numpy().T, "o", color=SOFT, ms=3, alpha=0.25, mew=0, label="Answers")
    size = dot_size(len(means)) + 1
    axes.plot(*means.to_numpy().T, "o", color=ACCENT, ms=size, mec="white", label="State's mean")
    axes.plot(*curve.to_numpy().T, color=WARM, linewidth=2.2, label="Fitted curve")
    if means["x"].nunique() > 1:
        ends = np.array([means["x"].min(), means["x"].max()])
        line = np.polyval(np.polyfit(means["x"], means["y"], 1), ends)
        axes.plot(ends, line, color=SOFT, linewidth=1.1, label="Linear regression")
    unmapped = "1 \N{MINUS SIGN} utility"
    axes.plot([0, 1], [1, 0], color=SOFT, linewidth=0.9, linestyle=_DASHED, label=unmapped)
    axes.set(xlabel=UTILITY_AXIS, ylabel=WEIGHT_AXIS, ylim=(-0.04, 1.04))
    return finish(axes)


@chart_style()
def utility_boxes(names: Sequence[str], states: pd.DataFrame) -> Figure:
    """A row per state, from its mean, median, quartiles, minimum and maximum."""
    axes, rows = _state_rows(names, below=0.6), np.arange(len(names))
    axes.barh(rows[::2], 20, height=1, left=-10, color=STRIPE, zorder=0)
    axes.hlines(rows, states["minimum"], states["maximum"], color=SOFT, lw=0.8, label="Range")
    first, third = states["lower_quartile"], states["upper_quartile"]
    axes.barh(rows, third - first, 0.6, first, color=PALE, zorder=2, label="Middle half")
    axes.plot(states["median"], rows, "|", color=INK, ms=9.5, mew=1.6, label="Median")
    axes.plot(states["mean"], rows, "D", color=WARM, ms=5, mec="white", mew=0.5, label="Mean")
    axes.axvline(0, color=SOFT, linewidth=0.9, linestyle=_DASHED)
    axes.grid(axis="x")
    axes.set(xlim=(min(states["minimum"].min(), 0) - 0.04, 1.04), xlabel=UTILITY_AXIS)
    return finish(axes)


@chart_style()
def level_bars(names: Sequence[str], dimensions: Sequence[str], counts: Floats) -> Figure:
    """`counts` are states by dimensions by levels."""
    axes = _state_rows(names, below=0.35)
    shares = counts / counts.sum(axis=2, keepdims=True)
    offsets = _PANEL_PITCH * np.arange(len(dimensions))
    starts = shares.cumsum(axis=2) - shares + offsets[:, None]
    rows = np.repeat(np.arange(len(names)), len(dimensions))
    for level, colour in enumerate(_LEVEL_COLOURS):
        left, width = starts[..., level].ravel(), shares[..., level].ravel()
        title = {0: "1: no problems", 4: "5: extreme"}.get(level, str(level + 1))
        # Thick lines draw many times faster than bars.
        axes.hlines(rows, left, left + width, color=colour, lw=_ROW * 54, label=title)
    axes.set_xticks(offsets + 0.5, dimensions)
    axes.set_xlim(0, offsets[-1] + 1)
    figure = finish(axes)
    legend = axes.get_legend()
    for handle in legend.get_lines() if legend else []:
        handle.set_solid_capstyle("butt")
    return figure


def _state_rows(names: Sequence[str], below: float) -> Axes:
    labels = [short(name, 52) for name in names]
    axes = frame(_ROW * len(labels), left=min(margin_for(labels), WIDTH * 0.45), below=below)
    for row, text in enumerate(labels):
        axes.text(-0.012, row, text, ha="right", va="center", transform=axes.get_yaxis_transform())
    axes.set(yticks=[], ylim=(len(labels) - 0.5, -0.5))
    return axes
