"""The report as one HTML page that needs no script and no other file."""

import re
from collections.abc import Mapping, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from estimation.charts.style import svg
from estimation.report.contents import contents
from estimation.report.parts import Chart, Content, Json, Results
from estimation.report.summary import summarise
from estimation.version import __version__

_TEMPLATES = Environment(
    loader=PackageLoader("estimation.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def report_html(
    estimate: Json,
    names: Mapping[str, str],
    *,
    title: str = "Disability weights",
    settings: Mapping[str, str] | None = None,
    opening: Sequence[tuple[str, Content]] = (),
) -> str:
    """From `Estimate.as_json()`, the states' names by key, and further settings to list.

    The `opening` sections, each under its key, come before the estimate's own.
    """
    own = [(section.key, content) for section, content in contents(estimate, names)]
    return _TEMPLATES.get_template("report.html").render(
        title=title,
        summary=summarise(Results(estimate, names), settings or {}),
        warnings=estimate["warnings"],
        sections=[*opening, *own],
        drawn=_drawn,
        version=__version__,
    )


def _drawn(chart: Chart) -> Markup:
    # Matplotlib escapes all text. It gives groups the same ids in every chart, and none is used.
    return Markup(re.sub(r'<g id="[^"]*"', "<g", svg(chart.draw())))
