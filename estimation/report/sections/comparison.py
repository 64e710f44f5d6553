"""The methods side by side."""

from estimation.charts.scatter import agreement_panels
from estimation.charts.tenths import tenths_rows
from estimation.report.numbers import EMPTY, count, number, percent
from estimation.report.parts import Chart, Content, Json, Results, Section, Table, explained, points


def build(check: Json, results: Results) -> Content:
    methods = check["methods"]
    names = [each["method"] for each in methods]
    between = [(name, *map(number, row)) for name, row in zip(names, check["between"], strict=True)]
    own = set(results.estimate["warnings"])
    warnings = [(each["method"], w) for each in methods for w in each["warnings"] if w not in own]
    tables = [
        _figures(check),
        Table("Correlations between methods", ["Method", *names], between),
        Table("Further warnings from the other methods", ["Method", "Warning"], warnings, (0, 1)),
    ]
    return explained(check, charts=_charts(check), tables=tables)


def _figures(check: Json) -> Table:
    headings = ["Method", "States", "r with the reference", "r in Korea", "Below 0.4"]
    headings += ["Below 0.4 in Korea", "Ladder inversions", "Holdout error"]
    rows = [
        (
            each["method"],
            count(each["weighted"]),
            number(each["pearson"]),
            number(each["published_pearson"]),
            percent(each["mild"], 1),
            percent(each["published_mild"], 1),
            f"{each['inversions']:,} of {each['ladder_steps']:,}"
            if each["ladder_steps"]
            else EMPTY,
            number(each["holdout_error"]),
        )
        for each in check["methods"]
    ]
    return Table("This study beside Ock et al. 2016, whose reference was GBD 2010", headings, rows)


def _charts(check: Json) -> list[Chart]:
    reference, charts = check["reference"], []
    panels = [
        (
            f"{each['method']}, r = {number(each['pearson'])}",
            points(check["reference_weights"], each["weights"]),
        )
        for each in check["methods"]
        if each["pearson"] is not None
    ]
    if panels:
        charts.append(
            Chart(
                "methods",
                f"Each method against {reference}. The dashed line is equality",
                lambda: agreement_panels(panels, f"Weight in {reference}", "Weight in this study"),
            )
        )
    series = {each["method"]: each["tenths"] for each in check["methods"] if any(each["tenths"])}
    caption = "States in each tenth of the scale"
    if any(check["reference_tenths"]):
        series[reference] = check["reference_tenths"]
        caption += ", of those in the reference"
    if series:
        charts.append(Chart("methods-tenths", caption, lambda: tenths_rows(series, reference)))
    return charts


SECTION = Section("comparison", build)
