"""Shares from 0 to 100%: as bars, or as marks along a row."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from estimation.charts.style import (
    ACCENT,
    PALE,
    SOFT,
    STRIPE,
    WARM,
    WIDTH,
    chart_style,
    finish,
    frame,
    margin_for,
    short,
)

_ROW = 0.24  # inches


@chart_style()
def by_tenths(
    series: Mapping[str, Sequence[float]],
    x_title: str = "Disability weight",
    y_title: str = "States",
) -> Figure:
    """Counts in each tenth of a scale from 0 to 1, for one or two series."""
    axes = frame(2.4)
    width = 0.76 / len(series)
    for place, ((name, counts), colour) in enumerate(zip(series.items(), cycle([ACCENT, PALE]))):
        at = np.arange(len(counts)) + (place - (len(series) - 1) / 2) * width
        bars = axes.bar(at, counts, width * 0.94, color=colour, label=short(name, 50))
        axes.bar_label(bars, padding=2, color=SOFT, size=8.5)
    axes.set_xticks(range(10), [f"{tenth / 10:g} to {(tenth + 1) / 10:g}" for tenth in range(10)])
    axes.margins(x=0.01, y=0.12)
    axes.set(yticks=[], xlabel=x_title, ylabel=y_title)
    return finish(axes)


@chart_style()
def share_rows(
    shares: pd.DataFrame, x_title: str, published: tuple[str, float] | None = None
) -> Figure:
    """A row per index entry and a mark per column. Ordered columns run from light to dark."""
    labels = [short(str(name), 52) for name in shares.index]
    rows = np.arange(len(shares))
    axes = frame(_ROW * max(len(rows), 1), left=min(margin_for(labels), WIDTH * 0.45), right=0.3)
    axes.barh(rows[::2], 3, height=1, left=-1, color=STRIPE, zorder=0)
    axes.hlines(rows, shares.min(axis=1), shares.max(axis=1), color=PALE, linewidth=1)
    many = len(shares.columns) > 1
    colours = colormaps["viridis"](np.linspace(0.85, 0, len(shares.columns))) if many else [ACCENT]
    for (name, values), colour, marker in zip(shares.items(), colours, cycle("osD^vPX")):
        title = short(str(name), 24) if many else None
        axes.plot(values, rows, marker, color=colour, ms=6.5, mec="white", mew=0.5, label=title)
    if published:
        axes.axvline(published[1], color=WARM, linestyle=(0, (4, 3)), label=published[0])
    for row, text in enumerate(labels):
        axes.text(-0.012, row, text, ha="right", va="center", transform=axes.get_yaxis_transform())
    axes.set(yticks=[], xlim=(-0.02, 1.02), ylim=(max(len(rows), 1) - 0.5, -0.5), xlabel=x_title)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="x")
    return finish(axes)


@chart_style()
def observed_and_expected(shares: pd.DataFrame, x_title: str, expected: str) -> Figure:
    """A pair of bars for each row, from the columns "observed" and "expected"."""
    labels, rows = [short(str(name), 52) for name in shares.index], np.arange(len(shares))
    axes = frame(0.6 * len(rows), left=margin_for(labels), right=0.3)
    for column, title, colour, shift in [
        ("observed", "Observed", ACCENT, -0.19),
        ("expected", expected, PALE, 0.19),
    ]:
        values = shares[column]
        bars = axes.barh(rows + shift, values.fillna(0), 0.34, color=colour, label=title)
        texts = ["" if pd.isna(value) else f"{value:.2%}" for value in values]
        axes.bar_label(bars, texts, padding=3, color=SOFT, size=8.5)
    axes.set_yticks(rows, labels)
    widest = max(0.01, 1.15 * shares.max().max())
    axes.set(xlim=(0, widest), ylim=(len(rows) - 0.5, -0.5), xlabel=x_title)
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(axis="x")
    return finish(axes)


@chart_style()
def count_rows(counts: Mapping[str, int], x_title: str) -> Figure:
    axes = frame(0.36 * len(counts), left=margin_for(counts), right=0.3)
    bars = axes.barh(list(counts), list(counts.values()), 0.6, color=ACCENT)
    axes.bar_label(bars, padding=3, color=SOFT, size=8.5)
    axes.set(xticks=[], ylim=(len(counts) - 0.5, -0.5), xlabel=x_title)
    return finish(axes)
