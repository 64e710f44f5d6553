"""One measure of the states against another."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from estimation.charts.style import ACCENT, SOFT, WARM, WIDTH, chart_style, finish, frame, short

_SIDE = 4.6  # inches
_PANEL_COLUMNS = 4


@chart_style()
def agreement(
    points: pd.DataFrame, x_title: str, y_title: str, marked: pd.DataFrame | None = None
) -> Figure:
    """Columns x and y about the line of equality. Rows of `marked` also have a name to show."""
    beside = 0.75 if marked is not None and len(marked) else (WIDTH - _SIDE) / 2
    axes = frame(_SIDE, left=beside, right=WIDTH - _SIDE - beside)
    _about_equality(axes, points, _limits(points), dot_size(len(points)))
    axes.lines[0].set_label("Equal")
    axes.set(xlabel=short(x_title, 70), ylabel=short(y_title, 70))
    if marked is not None:
        _call_out(axes, marked.dropna(subset=["x", "y"]))
    return finish(axes)


@chart_style()
def agreement_panels(
    panels: Sequence[tuple[str, pd.DataFrame]], x_title: str, y_title: str
) -> Figure:
    """A small `agreement` chart under each title, all on one scale."""
    columns = min(max(len(panels), 2), _PANEL_COLUMNS)
    rows = math.ceil(len(panels) / columns)
    pitch = min((WIDTH - 0.6) / columns, 3.6)
    side, height = pitch - 0.45, rows * (pitch + 0.15) + 0.4
    start = (WIDTH - columns * pitch) / 2 + 0.45
    figure = Figure(figsize=(WIDTH, height))
    limits = _limits(pd.concat([points for _, points in panels]))
    for place, (title, points) in enumerate(panels):
        row, column = divmod(place, columns)
        left, below = start + column * pitch, height - 0.32 - side - row * (pitch + 0.15)
        axes = figure.add_axes((left / WIDTH, below / height, side / WIDTH, side / height))
        _about_equality(axes, points, limits, dot_size(len(points)) * 0.7)
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5]))
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5]))
        axes.text(0, 1.04, short(title, int(side * 15)), weight="bold", transform=axes.transAxes)
        if column == 0:
            axes.set_ylabel(y_title)
    figure.text(0.5, 0.12 / height, x_title, ha="center", color=SOFT)
    return figure


@chart_style()
def fitted_curve(
    points: pd.DataFrame, curve: pd.DataFrame, x_title: str, y_title: str, legend: tuple[str, str]
) -> Figure:
    """Points and the curve through them, both from columns x and y. `legend` names the two."""
    axes = frame(3.8)
    axes.grid()
    _dots(axes, points, dot_size(len(points)))
    axes.lines[0].set_label(legend[0])
    axes.plot(curve["x"], curve["y"], color=WARM, linewidth=2.2, label=legend[1])
    axes.set(xlabel=short(x_title, 120), ylabel=short(y_title, 60))
    return finish(axes)


def dot_size(count: int) -> float:
    return float(np.interp(count, [30, 250, 1000], [6, 4.2, 2.6]))


def _dots(axes: Axes, points: pd.DataFrame, size: float) -> None:
    axes.plot(points["x"], points["y"], "o", color=ACCENT, markersize=size, alpha=0.7, mew=0)


def _about_equality(
    axes: Axes, points: pd.DataFrame, limits: tuple[float, float], size: float
) -> None:
    axes.grid()
    axes.plot(limits, limits, color=SOFT, linewidth=0.9, linestyle=(0, (4, 3)))
    _dots(axes, points, size)
    axes.set(xlim=limits, ylim=limits)


def _limits(points: pd.DataFrame) -> tuple[float, float]:
    values = points[["x", "y"]].astype(float).dropna().to_numpy()
    low, high = (values.min(), values.max()) if values.size else (0, 1)
    edge = 0.05 * (high - low) or 0.1
    return low - edge, high + edge


def _call_out(axes: Axes, marked: pd.DataFrame) -> None:
    """Names stand in a column beside the chart, where they cover neither points nor each other."""
    marked = marked.sort_values("y", ascending=False)
    axes.plot(marked["x"], marked["y"], "D", color=WARM, markersize=6, markeredgecolor="white")
    if len(marked):
        axes.lines[-1].set_label("Largest differences")
    low, high = axes.get_ylim()
    gap, level = (high - low) * 0.055, high
    for place, (name, x, y) in enumerate(marked[["name", "x", "y"]].to_numpy()):
        level = max(min(y, level - gap), low + gap * (len(marked) - place - 0.5))
        end = high + gap * 0.8
        axes.plot([x, end], [y, level], color=WARM, linewidth=0.5, clip_on=False, zorder=1.8)
        axes.text(end + gap * 0.3, level, short(name, 64), va="center")
