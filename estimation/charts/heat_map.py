"""How often each state was judged healthier than each other."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from estimation.arrays import Floats
from estimation.charts.style import ACCENT, SOFT, WARM, WIDTH, chart_style, frame, margin_for, short

_SIDE = 5.5  # inches
_MAX_NAMES = 32
_COLOURS = LinearSegmentedColormap.from_list("choice", [WARM, "#e6e2d3", ACCENT]).with_extremes(
    bad="white"
)


@chart_style()
def heat_map(shares: Floats, names: Sequence[str], unit: str = "states") -> Figure:
    """`shares[row, column]` is how often the row won, or NaN. Both sides follow `names`."""
    named = range(0, len(names), math.ceil(len(names) / _MAX_NAMES))
    labels = [short(names[row], 46) for row in named]
    left = max(min(margin_for(labels) + 0.3, WIDTH - _SIDE - 1), (WIDTH - _SIDE) / 2)
    axes = frame(_SIDE, left=left, right=WIDTH - _SIDE - left)
    image = axes.imshow(shares, cmap=_COLOURS, vmin=0, vmax=1, interpolation="none", aspect="auto")
    axes.set_yticks([])
    across = axes.get_yaxis_transform()
    beside: dict[str, Any] = {"ha": "right", "va": "center", "size": 8.5}
    for row, text in zip(named, labels, strict=True):
        axes.text(-0.055, row, text, transform=across, **beside)
        axes.text(-0.01, row, str(row + 1), color=SOFT, transform=across, **beside)
    numbered = named[:: 1 if len(named) <= 16 else 2]
    axes.set_xticks(numbered, [str(column + 1) for column in numbered], size=8.5)
    axes.set_xlabel(f"Compared with: the same {unit}, by number", labelpad=8)

    assert isinstance(axes.figure, Figure)
    key = axes.figure.colorbar(
        image, cax=axes.inset_axes((1.02, 0.25, 0.02, 0.5)), format=PercentFormatter(1)
    )
    key.set_label("Row judged healthier")
    key.ax.spines["outline"].set_visible(False)
    return axes.figure
