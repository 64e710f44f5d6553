"""Weights in rank order, with their intervals."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from estimation.charts.style import (
    ACCENT,
    PALE,
    SCORE_AXIS,
    SOFT,
    STRIPE,
    WEIGHT_AXIS,
    WIDTH,
    chart_style,
    label,
    margin_for,
)

_ROW = 0.3  # inches for each name
_ABOVE, _BELOW = 0.35, 0.62  # inches for the axes
_NAME_WIDTH = 54  # letters on a line
_FIGURES_WIDTH = 1.8  # inches


@chart_style()
def ranked_weights(
    weights: pd.DataFrame,
    names: Mapping[str, str] | None = None,
    *,
    max_names: int | None = None,
    note: str = "",
    scores: bool = False,
) -> Figure:
    """A row per state, most severe first, from the columns state, weight, lower and upper.

    States without a weight are left out. With more states than `max_names`, all are drawn, closer
    together, and only evenly spaced ones are named. A short `note` heads the names. With
    `scores`, the numbers are scores, so the lowest comes first.
    """
    table = weights[["state", "weight", "lower", "upper"]].set_index("state").astype(float)
    table = table.dropna(subset="weight").sort_values(["weight", "state"], ascending=[scores, True])
    if table.empty:
        raise ValueError("No state has a weight to draw.")
    count = len(table)
    named = np.linspace(0, count - 1, min(count, max_names or count)).round().astype(int)
    labels = [label((names or {}).get(key) or key, _NAME_WIDTH) for key in table.index[named]]
    thinned = len(named) < count

    axes = _frame(len(named), left=min(margin_for([*labels, note.upper()]), WIDTH * 0.55))
    spacing = (count - 1) / max(len(named) - 1, 1) or 1
    axes.set_ylim(count - 1 + spacing / 2, -spacing / 2)
    low, high = min(0, table.min().min()), max(1, table.max().max())
    edge = 0.015 * (high - low)
    axes.set_xlim(low - edge, high + edge)
    if not scores:
        axes.xaxis.set_major_locator(MultipleLocator(0.2))

    if thinned:
        axes.hlines(range(count), table["lower"], table["upper"], color=PALE, linewidth=0.7)
        axes.plot(table["weight"], range(count), "o", color=ACCENT, markersize=1.3)
    else:
        axes.barh(named[::2], high - low + 2, height=1, left=low - 1, color=STRIPE, zorder=0)
    shown = table.iloc[named]
    axes.hlines(named, shown["lower"], shown["upper"], color=ACCENT, linewidth=1.4)
    axes.plot(shown["weight"], named, "o", color=ACCENT, markersize=6, markeredgecolor="white")

    beside: dict[str, Any] = {"transform": axes.get_yaxis_transform(), "va": "center"}
    for row, text, values in zip(named, labels, shown.to_numpy(), strict=True):
        # Line by line: only a single line is aligned by the viewer, in the font that it really has.
        lines = text.split("\n")
        for line, offset in zip(lines, (0,) if len(lines) == 1 else (-0.23, 0.23), strict=True):
            axes.text(-0.012, row + offset * spacing, line, ha="right", **beside)
        axes.text(1.02, row, _figures(*values), color=SOFT, **beside)

    if note:
        corner: dict[str, Any] = {
            "xy": (-0.012, 1),
            "xycoords": "axes fraction",
            "textcoords": "offset points",
        }
        axes.annotate(note, xytext=(-12, 4), ha="right", weight="bold", **corner)
    caption = SCORE_AXIS if scores else WEIGHT_AXIS
    if table["lower"].notna().any():
        caption += ", with 95% interval"
    axes.set_xlabel(caption, labelpad=8)
    assert isinstance(axes.figure, Figure)
    return axes.figure


def _frame(rows: int, left: float) -> Axes:
    inner = _ROW * rows
    height = _ABOVE + inner + _BELOW
    box = (left / WIDTH, _BELOW / height, 1 - (left + _FIGURES_WIDTH) / WIDTH, inner / height)
    axes = Figure(figsize=(WIDTH, height)).add_axes(box)
    axes.set_yticks([])
    axes.tick_params(axis="x", labeltop=True)
    axes.grid(axis="x")
    return axes


def _figures(weight: float, lower: float, upper: float) -> str:
    interval = "" if np.isnan(lower) or np.isnan(upper) else f" ({lower:.3f} to {upper:.3f})"
    return f"{weight:.3f}{interval}"
