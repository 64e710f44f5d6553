"""Method panel: the weights' classes, and what the states' EQ-5D+ profiles imply."""

import pandas as pd

from estimation.charts.panels import count_bars
from estimation.charts.scatter import agreement
from estimation.report.numbers import count, number, signed
from estimation.report.parts import Chart, Content, Json, Results, Section, Table, explained, points
from estimation.report.sections.panel import known_facts, rows_chart

MAX_DIFFERENCES = 8


def classes(check: Json, results: Results) -> Content:
    systems = {"gbd": "GBD", "dutch": "Dutch"}
    charts = [_class_chart(key, name, check[key]) for key, name in systems.items()]
    gbd = {state: one["number"] for one in check["gbd"] for state in one["states"]}
    # A row per stretch of the scale on which neither class changes.
    stretches: dict[tuple[int, int], list[str]] = {}
    for one in check["dutch"]:
        for state in one["states"]:
            stretches.setdefault((gbd[state], one["number"]), []).append(state)
    rows = [(*map(str, both), ", ".join(states)) for both, states in stretches.items()]
    table = Table("Keys of the states in each class", ["GBD", "Dutch", "States"], rows, (0, 1, 2))
    return explained(check, charts=charts, tables=[table])


def _class_chart(key: str, name: str, bands: list[Json]) -> Chart:
    counts = {
        f"{one['number']}\n{one['lower']:g} to {one['upper']:g}": len(one["states"])
        for one in bands
    }
    return Chart(
        f"classes-{key}",
        f"States in the {len(bands)} {name} classes",
        lambda: count_bars(counts, "Class, and its weights", "States"),
    )


def additive_model(check: Json, results: Results) -> Content:
    names = map(results.name, check["states"])
    rows = zip(names, check["model_weights"], check["weights"], strict=True)
    largest = sorted(rows, key=lambda row: -abs(row[2] - row[1]))[:MAX_DIFFERENCES]
    chart = Chart(
        "additive-model",
        "The panel's weights against the model's",
        lambda: agreement(
            points(check["model_weights"], check["weights"]),
            "Weight by the additive model",
            "Weight in this study",
            pd.DataFrame(largest, columns=["name", "x", "y"]),
        ),
    )
    table = Table(
        "Largest differences",
        ["State", "This study", "Model", "Difference"],
        [(name, number(y), number(x), signed(y - x)) for name, x, y in largest],
    )
    facts = {
        "Rank correlation": check["spearman"],
        "Mean difference": check["mean_difference"],
        "SD of the differences": check["sd_difference"],
        "Median difference": check["median_difference"],
    }
    return explained(check, known_facts(facts), [chart], [table])


def annual_profiles(check: Json, results: Results) -> Content:
    rows = check["states"]
    series = {
        "Weight": [row["weight"] for row in rows],
        "Limit: weeks / 52": [row["limit"] for row in rows],
    }
    below = [
        (results.name(row["state"]), count(row["weeks"]), *map(number, (weight, limit)))
        for row, weight, limit in zip(rows, *series.values(), strict=True)
        if row["below_floor"]
    ]
    caption = "Each weight against the highest that its weeks of illness allow"
    return explained(
        check,
        charts=rows_chart("annual-profiles", caption, rows, series, results, zoom=True),
        tables=[Table("Valued below the floor", ["State", "Weeks", "Weight", "Limit"], below)],
    )


SECTIONS = (
    Section("classes", classes),
    Section("additive_model", additive_model),
    Section("annual_profiles", annual_profiles),
)
