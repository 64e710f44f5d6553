"""The sections and figures that an estimate has, from `Estimate.as_json()` and state names."""

from collections.abc import Mapping

from estimation.charts.style import SOFT, png, svg
from estimation.errors import InputError
from estimation.report.parts import Chart, Content, Json, Results, Section
from estimation.report.sections import SECTIONS


def contents(estimate: Json, names: Mapping[str, str]) -> list[tuple[Section, Content]]:
    """In reading order. No figure is drawn yet."""
    results = Results(estimate, names)
    found = ((section, results.diagnostic(section.key)) for section in SECTIONS)
    return [
        (section, section.build(stored, results))
        for section, stored in found
        if stored is not None or section.always
    ]


def charts(estimate: Json, names: Mapping[str, str]) -> dict[str, Chart]:
    return {chart.name: chart for _, part in contents(estimate, names) for chart in part.charts}


def figure_file(
    estimate: Json, names: Mapping[str, str], name: str, form: str = "svg", note: str = ""
) -> bytes:
    """One of the `charts`, as an "svg" or "png" file, with any `note` in its corner."""
    available = charts(estimate, names)
    if name not in available:
        choices = ", ".join(available) or "none"
        raise InputError(f"These results have no figure called {name!r}. They have: {choices}.")
    if form not in ("svg", "png"):
        raise InputError(f"A figure cannot be saved as {form!r}. Choose svg or png.")
    figure = available[name].draw()
    if note:
        figure.text(0.995, 0.995, note, ha="right", va="top", color=SOFT, fontsize=9)
    return svg(figure).encode() if form == "svg" else png(figure)
