"""Expert panels: a few states' weights side by side, and counts in bands."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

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

_ROW = 0.26  # inches


@chart_style()
def weight_rows(
    names: Sequence[str], series: Mapping[str, Sequence[float | None]], zoom: bool = False
) -> Figure:
    """A row per state, and a mark for its weight in each series. `zoom` ends at the highest."""
    labels, rows = [short(name, 60) for name in names], np.arange(len(names))
    axes = frame(_ROW * len(rows), left=min(margin_for(labels), WIDTH * 0.45), right=0.3)
    values = np.array(list(series.values()), dtype=float)
    axes.barh(rows[::2], 3, height=1, left=-1, color=STRIPE, zorder=0)
    axes.hlines(rows, np.fmin.reduce(values), np.fmax.reduce(values), color=PALE, linewidth=1)
    looks = zip(cycle([ACCENT, WARM, INK, PALE]), cycle("oDs^vP"))
    for name, own, (colour, marker) in zip(series, values, looks, strict=False):
        title = short(name, 24)
        axes.plot(own, rows, marker, color=colour, ms=6.5, mec="white", mew=0.5, label=title)
    for row, text in enumerate(labels):
        axes.text(-0.012, row, text, ha="right", va="center", transform=axes.get_yaxis_transform())
    top = float(np.nanmax(values)) * 1.05 if zoom else 1
    axes.set(yticks=[], xlim=(-0.02 * top, 1.02 * top), ylim=(len(rows) - 0.5, -0.5))
    axes.set_xlabel(WEIGHT_AXIS)
    axes.grid(axis="x")
    return finish(axes)


@chart_style()
def count_bars(counts: Mapping[str, int], x_title: str, y_title: str) -> Figure:
    axes = frame(1.9, below=0.8 if any("\n" in label for label in counts) else 0.6)
    bars = axes.bar(range(len(counts)), list(counts.values()), 0.7, color=ACCENT)
    axes.bar_label(bars, padding=2, color=SOFT, size=8.5)
    axes.set_xticks(range(len(counts)), list(counts))
    axes.margins(x=0.01, y=0.12)
    axes.set(yticks=[], xlabel=x_title, ylabel=y_title)
    return finish(axes)
