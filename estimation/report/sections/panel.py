"""Method panel: the indicators' scale, and how reliable the meeting and the placements were."""

from functools import partial
from itertools import pairwise

import numpy as np

from estimation.charts.panels import count_bars, weight_rows
from estimation.charts.style import short
from estimation.report.numbers import EMPTY, count, number, signed
from estimation.report.parts import Chart, Content, Fact, Json, Results, Section, Table, explained

MAX_ROWS = 40  # in a chart
MAX_GROUPS = 6  # in a chart, or side by side in a table
MAX_PANELLISTS = 5
BANDS = (0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 1)


def scale(fit: Json, results: Results) -> Content:
    counts = {
        "Gave trade-offs": fit["panellists"],
        "Left out: no variation": len(fit["unvarying"]),
        "Gave placements": fit["placers"],
        "Placements fitted": fit["placements"],
        "Wrong way round": fit["wrong_way_round"],
        "Not neighbours": fit["not_neighbours"],
        "Left out: off the scale": fit["off_the_scale"],
    }
    rows = [
        (
            results.name(row["state"]),
            count(row["panellists"]),
            *(number(row[key]) for key in ("weight", "sd", "median")),
        )
        for row in fit["indicators"]
    ]
    series = {
        name: [row[key] for row in fit["indicators"]]
        for name, key in (("Mean", "weight"), ("Median", "median"))
    }
    sentences = ["An indicator's weight is the mean of the panellists' last person trade-offs."]
    if fit["placements"]:
        sentences.append(
            "Any other state's is the mean of its first-round placements, each at an indicator "
            "or midway between two."
        )
    else:
        sentences.append("There are no first-round placements, so no other state has a weight.")
    if not results.diagnostic("pto_vas"):
        sentences.append("There are no VAS ratings to compare with the trade-offs.")
    if not results.diagnostic("between_panels"):
        sentences.append("No panels are compared: that takes from 2 to 50.")
    return Content(
        "The indicators' scale",
        " ".join(sentences),
        "34 panellists valued 16 indicators, and 4 more were left out as their values did not "
        "vary (the Netherlands).",
        [Fact(label, count(many)) for label, many in counts.items() if many],
        rows_chart("indicators", "The indicators' weights", fit["indicators"], series, results),
        tables=[Table("Indicators", ["Indicator", "Panellists", "Weight", "SD", "Median"], rows)],
    )


def pto_vas(check: Json, results: Results) -> Content:
    rows = check["indicators"]
    series = {task.upper(): [row[task] for row in rows] for task in ("pto", "vas")}
    table = Table(
        "Paired t-tests",
        ["Indicator", "Panellists", "PTO", "VAS", "t", "p"],
        [_paired(row, "pto", "vas", results) for row in rows],
    )
    facts = known_facts(
        {
            "Spearman, means": check["spearman"],
            "Spearman, medians": check["spearman_of_medians"],
        }
    )
    charts = rows_chart("pto-vas", "Mean weights by the two tasks", rows, series, results)
    return explained(check, facts, charts, [table])


def between(name: str, check: Json, results: Results) -> Content:
    rows, groups = check["indicators"], check["groups"]
    shown = range(len(groups)) if len(groups) <= MAX_GROUPS else range(0)
    headings = [f"{short(groups[n], 20)} (n = {check['panellists'][n]})" for n in shown]
    tests = Table(
        f"Mean weight (SD), and ANOVA. An indicator differs if p < {check['threshold']:.2g}",
        ["Indicator", *headings, "F", "p", "Differs"],
        [
            (
                results.name(row["state"]),
                *(f"{number(row['means'][n], 2)} ({number(row['sds'][n], 2)})" for n in shown),
                number(row["f"], 2),
                _p(row["p"]),
                EMPTY if row["p"] is None else "Yes" if row["differs"] else "No",
            )
            for row in rows
        ],
    )
    ranks = Table(
        "Rank correlations",
        ["Group", *(short(groups[n], 20) for n in shown)],
        [(groups[n], *(number(r, 2) for r in check["spearman"][n])) for n in shown],
    )
    facts = []
    if joint := check["manova"]:
        facts = [
            Fact("Wilks' lambda", number(joint["wilks"])),
            Fact("MANOVA p", _p(joint["p"])),
            Fact("Panellists in the MANOVA", count(joint["panellists"])),
        ]
    series = {groups[n]: [row["means"][n] for row in rows] for n in shown}
    charts = rows_chart(name, f"Mean weights by {check['by']}", rows, series, results)
    return explained(check, facts, charts, [tests, ranks])


def individual_rest(check: Json, results: Results) -> Content:
    people = check["panellists"]
    if not people:
        return explained(check)
    labels = [f"Under {BANDS[0]:g}", *(f"{low:g} to {high:g}" for low, high in pairwise(BANDS))]
    band = np.searchsorted(BANDS[:-1], [one["pearson"] for one in people], side="right")
    counts = dict(zip(labels, np.bincount(band, minlength=len(labels)).tolist(), strict=True))
    chart = Chart(
        "individual-rest",
        "Panellists by their correlation with the rest",
        lambda: count_bars(counts, "Pearson's r with the mean of the rest", "Panellists"),
    )
    lowest = [
        (one["respondent"], count(one["states"]), number(one["pearson"]))
        for one in people[:MAX_PANELLISTS]
    ]
    facts = known_facts({"Mean correlation": check["mean"], "Lowest": check["lowest"]})
    table = Table("Furthest from the rest", ["Panellist", "Core states", "r"], lowest)
    return explained(check, facts, [chart], [table])


def core_retest(check: Json, results: Results) -> Content:
    rows = check["states"]
    series = {key.capitalize(): [row[key] for row in rows] for key in ("first", "retest")}
    table = Table(
        "Paired t-tests",
        ["State", "Panellists", "First", "Retest", "t", "p", "Rank correlation"],
        [(*_paired(row, "first", "retest", results), number(row["spearman"], 2)) for row in rows],
    )
    charts = rows_chart("core-retest", "Mean weights in the two rounds", rows, series, results)
    return explained(check, known_facts({"Pearson's r": check["pearson"]}), charts, [table])


def rows_chart(
    name: str, caption: str, rows: list[Json], series: Json, results: Results, zoom: bool = False
) -> list[Chart]:
    """No chart if it would be empty, or too long to read."""
    if not series or not 0 < len(rows) <= MAX_ROWS:
        return []
    names = [results.name(row["state"]) for row in rows]
    return [Chart(name, caption, lambda: weight_rows(names, series, zoom))]


def known_facts(figures: Json) -> list[Fact]:
    return [Fact(label, number(value)) for label, value in figures.items() if value is not None]


def _paired(row: Json, one: str, other: str, results: Results) -> tuple[str, ...]:
    means = number(row[one]), number(row[other])
    test = signed(row["t"], 2), _p(row["p"])
    return results.name(row["state"]), count(row["panellists"]), *means, *test


def _p(p: float | None) -> str:
    if p is None:
        return EMPTY
    return "<0.001" if p < 0.001 else number(p)


SECTIONS = (
    Section("panel", scale),
    Section("pto_vas", pto_vas),
    Section("between_panels", partial(between, "between-panels")),
    Section("between_groups", partial(between, "between-groups")),
    Section("individual_rest", individual_rest),
    Section("core_retest", core_retest),
)
