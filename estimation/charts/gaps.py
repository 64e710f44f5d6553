"""Differences on either side of zero."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from estimation.charts.style import ACCENT, SOFT, chart_style, finish, frame, margin_for, short


@chart_style()
def gap_rows(gaps: Mapping[str, float | None], x_title: str) -> Figure:
    labels, values = [short(name, 52) for name in gaps], np.array([*gaps.values()], dtype=float)
    axes = frame(0.3 * len(labels), left=margin_for(labels), right=0.3)
    axes.barh(range(len(labels)), values, 0.6, color=ACCENT)
    axes.axvline(0, color=SOFT, linewidth=0.8)
    axes.set_yticks(range(len(labels)), labels)
    # A floor to the scale, so that trifling gaps look trifling.
    reach = 1.1 * np.nanmax([0.1, *np.abs(values)])
    axes.set(xlim=(-reach, reach), ylim=(len(labels) - 0.5, -0.5), xlabel=x_title)
    axes.grid(axis="x")
    return finish(axes)
