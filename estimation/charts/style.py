"""The look that every chart shares, and its export as SVG or PNG."""

import io
import re
import threading
import unicodedata
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

INK = "#1c2a2e"
SOFT = "#4d5f64"
GRID = "#dfe5e4"
STRIPE = "#f4f7f6"
# One hue in two lightnesses, so that no reading depends on telling hues apart.
ACCENT = "#0f6468"
PALE = "#8dbfc0"
# Stands apart from ACCENT in lightness, and along the blue-yellow axis that most eyes keep.
WARM = "#d9822b"

WIDTH = 10.0  # inches
WEIGHT_AXIS = "Disability weight (0 = full health, 1 = dead)"
SCORE_AXIS = "Score (higher is healthier)"

_STYLE: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["Helvetica Neue", "Arial", "Liberation Sans", "DejaVu Sans"],
    "font.size": 9.5,
    "text.color": INK,
    "text.parse_math": False,  # a name may hold dollar signs
    "text.usetex": False,
    "axes.axisbelow": True,
    "axes.labelcolor": SOFT,
    "axes.spines.bottom": False,
    "axes.spines.left": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": GRID,
    "legend.frameon": False,
    "xtick.labelcolor": SOFT,
    "ytick.labelcolor": SOFT,
    "xtick.major.size": 0,
    "ytick.major.size": 0,
    "svg.fonttype": "none",  # the viewer's fonts cover scripts that matplotlib's do not
    "svg.hashsalt": "healthweights",  # the same chart gives the same bytes
}
_lock = threading.RLock()


@contextmanager
def chart_style() -> Iterator[None]:
    """Decorate each function that draws. Matplotlib's settings are global, so threads queue."""
    with _lock, matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|.*does not support .* native")
        yield


@chart_style()
def svg(figure: Figure) -> str:
    """An <svg> element, fit to save as a file or to place in a page."""
    out = io.StringIO()
    figure.savefig(out, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"]))
    text = out.getvalue()
    return text[text.index("<svg") :]


@chart_style()
def png(figure: Figure) -> bytes:
    """At 200 dots per inch. Unlike an SVG, it shows only the scripts that local fonts cover."""
    out = io.BytesIO()
    figure.savefig(out, format="png", dpi=200, metadata={"Software": None})
    return out.getvalue()


def frame(height: float, *, left: float = 0.75, right: float = 0.2, below: float = 0.6) -> Axes:
    """Axes `height` inches tall, with room for a legend above. Fixed margins draw fastest."""
    total = height + below + 0.4
    box = (left / WIDTH, below / total, 1 - (left + right) / WIDTH, height / total)
    return Figure(figsize=(WIDTH, total)).add_axes(box)


def finish(axes: Axes) -> Figure:
    """The figure, with a legend above the axes if anything on them has a label."""
    handles, labels = axes.get_legend_handles_labels()
    if handles:
        # The space keeps matplotlib from hiding a label that starts with an underscore.
        axes.legend(
            handles,
            [f" {text}" for text in labels],
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=len(handles),
            borderaxespad=0.3,
            borderpad=0,
            handletextpad=0.3,
        )
    assert isinstance(axes.figure, Figure)
    return axes.figure


def short(text: str, width: int) -> str:
    """As `label`, on one line."""
    text = _clean(text)
    if _width(text) <= width:
        return text
    head, tail = _start(text, width * 3 // 5), _start(text[::-1], width * 2 // 5 - 1)[::-1]
    # Broken words are dropped, unless they are much of what is left.
    head, tail = re.sub(r"(?<=.{8}) \S{0,9}$", "", head), re.sub(r"^\S{0,9} (?=.{4})", "", tail)
    return f"{head.rstrip()} … {tail.lstrip()}"


def label(text: str, width: int) -> str:
    """A user's text as XML allows it, on one or two lines of about `width` Latin letters."""
    text = _clean(text)
    if _width(text) <= width:
        return text
    if _width(text) > 2 * width:
        # Names in a series differ at the end ("..., mild"), so the cut is made in the middle.
        head, tail = _start(text, width - 1), _start(text[::-1], width)[::-1]
        return f"{head.rstrip()}…\n{tail.lstrip()}"
    middle = len(text) // 2
    spaces = [at for at, letter in enumerate(text) if letter == " " and abs(at - middle) <= 8]
    cut = min(spaces, key=lambda at: abs(at - middle), default=middle)
    return f"{text[:cut]}\n{text[cut:].lstrip()}"


def margin_for(labels: Iterable[str]) -> float:
    """Inches that hold these labels. Matplotlib cannot measure a font that only the viewer has."""
    lines = [line for text in labels for line in text.splitlines()]
    # Capitals, and the letters of most other scripts, are wider than small Latin ones.
    widths = (
        _width(line) + 0.4 * sum(c.isupper() or not c.isascii() for c in line) for line in lines
    )
    return 0.3 + 0.062 * max(widths, default=0)


def _clean(text: str) -> str:
    return " ".join("".join(" " if _breaks_xml(letter) else letter for letter in text).split())


def _start(text: str, width: int) -> str:
    text = text[:width]
    while _width(text) > width:
        text = text[:-1]
    return text


def _breaks_xml(letter: str) -> bool:
    return unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff"


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)
