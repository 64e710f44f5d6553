"""Charts of fieldwork. Each but the first is half as wide as usual, to stand beside another."""

from collections.abc import Mapping, Sequence
from datetime import UTC

import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import DAILY, AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from estimation.charts.style import ACCENT, INK, PALE, SOFT, WARM, WIDTH, chart_style, finish, frame

Tally = Sequence[tuple[int, int]]  # values in order, each with its count
MAX_TICKS = 15
MAX_BARS = 40


@chart_style()
def completes_over_time(steps: Tally, step: int, target: int | None) -> Figure:
    """`steps` start at so many seconds since 1970, and each lasts `step` seconds."""
    starts, counts = np.array(steps).T
    times = np.r_[starts[0] - step, starts, starts[-1] + step].astype("datetime64[s]")
    totals = np.r_[0, counts, 0].cumsum()
    axes = frame(2.3, right=0.3, below=0.55)
    axes.fill_between(times, totals, step="post", color=PALE, alpha=0.35, linewidth=0)
    axes.step(times, totals, where="post", color=ACCENT, linewidth=2, label="Completed")
    if target:
        axes.axhline(target, color=WARM, linestyle="--", label=f"Target: {target:,}")
    locator = AutoDateLocator(UTC, minticks=3, maxticks=9)
    locator.intervald[DAILY] = [1, 2, 7, 14]  # other steps crowd at a month's end
    axes.xaxis.set_major_locator(locator)
    formats = ["%Y", "%b %Y", "%d %b", "%H:%M", "%H:%M", "%H:%M"]
    axes.xaxis.set_major_formatter(
        ConciseDateFormatter(locator, UTC, formats, zero_formats=[*formats[:3], *["%d %b"] * 3])
    )
    axes.xaxis.get_offset_text().set_visible(False)
    first, last = (moment.item().strftime("%d %b %Y") for moment in times[[1, -2]])
    axes.set_xlabel(f"{first if first == last else f'{first} to {last}'} (UTC)")
    axes.margins(x=0)
    _count_axis(axes, max(totals[-1], target or 0), "Respondents")
    return finish(axes)


@chart_style()
def drop_outs(opening: int, questions: Sequence[int], closing: int) -> Figure:
    axes, last = _half(), len(questions)
    every = -(-last // MAX_TICKS) or 1
    ticks = {at: str(at) for at in range(1, last + 1, every)}
    if questions:
        axes.bar(range(1, last + 1), questions, color=ACCENT, label="Valuation question")
    gap = max(1, last / 10)
    ends = [(1 - 1.2 * gap, "Opening", opening), (last + 1.2 * gap, "Closing", closing)]
    if ends := [end for end in ends if end[2]]:
        places, names, counts = zip(*ends, strict=True)
        axes.bar(places, counts, color=PALE, label="Background questions")
        ticks |= dict(zip(places, names, strict=True))
    axes.set_xticks(list(ticks), list(ticks.values()))
    left, right = axes.get_xlim()
    axes.set(xlim=(left, max(right, left + 6)), xlabel="The page that they left unanswered")
    _count_axis(axes, max(opening, closing, *questions), "Dropped out")
    return finish(axes)


@chart_style()
def time_taken(seconds: Tally, median: float, longest: float) -> Figure:
    """The last bar gathers everyone who took over `longest` seconds."""
    values, counts = np.array(seconds).T
    widths = (10, 15, 30, 60, 120, 300, 600, 1800, 3600)
    width = next((w for w in widths if longest <= MAX_BARS * w), longest / MAX_BARS)
    bars = int(longest // width) + 1
    heights = np.bincount(np.clip(values // width, 0, bars).astype(int), counts, bars + 1)
    axes, lefts, size = _half(), np.arange(bars + 1) * width / 60, 0.9 * width / 60
    axes.bar(lefts[:-1], heights[:-1], size, align="edge", color=ACCENT)
    axes.axvline(median / 60, color=WARM, linestyle="--", label="Median")
    if heights[-1]:
        longer = f"{lefts[-1]:,.4g} minutes or more"
        axes.bar(lefts[-1], heights[-1], size, align="edge", color=PALE, label=longer)
    axes.set_xlim(left=0)
    axes.set_xlabel("Minutes from consent to finish")
    _count_axis(axes, heights.max(), "Completes")
    return finish(axes)


@chart_style()
def exposure(groups: Mapping[str, Sequence[int]], note: str = "") -> Figure:
    """A panel for each kind of question, with its states from the least dealt to the most."""
    columns = min(len(groups), 3)
    rows = -(-len(groups) // columns)
    figure = Figure(figsize=(WIDTH, 2.1 * rows + 0.2 * bool(note)), layout="constrained")
    for index, (title, counts) in enumerate(groups.items()):
        axes = figure.add_subplot(rows, columns, index + 1)
        edges = np.arange(len(counts) + 1)
        axes.stairs(sorted(counts), edges, fill=True, color=PALE, alpha=0.5)
        axes.stairs(sorted(counts), edges, baseline=None, color=ACCENT, linewidth=2)
        axes.set(xlim=(0, len(counts)), xticks=[])
        axes.set_xlabel(f"{len(counts):,} states, least dealt first")
        axes.set_title(title, loc="left", color=INK, size=10)
        _count_axis(axes, max(counts), "" if index % columns else "Times dealt")
    if note:
        figure.suptitle(note, x=0.99, ha="right", color=SOFT, size=9)
    return figure


def _half() -> Axes:
    return Figure(figsize=(WIDTH / 2, 2.9)).add_axes((0.13, 0.17, 0.85, 0.71))


def _count_axis(axes: Axes, highest: float, label: str) -> None:
    axes.set(ylim=(0, 1.08 * max(highest, 1)), ylabel=label)
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.grid(axis="y")
