"""Interval width against the number of respondents, for each design."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator, StrMethodFormatter

from estimation.charts.style import ACCENT, SOFT, WARM, chart_style, finish, frame


@chart_style()
def widths_by_size(rows: pd.DataFrame, target: float) -> Figure:
    axes = frame(3.2)
    for (design, own), colour, marker in zip(
        rows.groupby("design"), (WARM, ACCENT), "so", strict=True
    ):
        label = str(design).capitalize()
        axes.loglog(own["respondents"], own["width_90"], marker=marker, color=colour, label=label)
    axes.axhline(target, color=SOFT, linewidth=1, linestyle=(0, (4, 3)), label="Target")
    axes.set_xticks(rows["respondents"].unique())
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5, 7)))
    for axis, form in ((axes.xaxis, "{x:,.0f}"), (axes.yaxis, "{x:g}")):
        axis.set_major_formatter(StrMethodFormatter(form))
        axis.set_minor_locator(NullLocator())
    axes.set(xlabel="Simulated respondents", ylabel="Width that nine states in ten reach")
    axes.grid()
    return finish(axes)
