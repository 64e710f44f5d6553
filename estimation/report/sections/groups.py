"""Each group's scores against those of everybody, and of each other group."""

import pandas as pd
from matplotlib.figure import Figure

from estimation.charts.scatter import agreement_panels
from estimation.charts.style import short
from estimation.report.numbers import count, number
from estimation.report.parts import Chart, Content, Json, Results, Section, Table, explained

MAX_PANELS = 12
MAX_COLUMNS = 8


def build(check: Json, results: Results) -> Content:
    groups = check["groups"]
    fitted = sorted((row for row in groups if row["states"]), key=lambda row: -row["answers"])
    what = f"{_quantity(results)}s"
    caption = f"{what.capitalize()} by {check['by']} against the pooled {what}"
    caption += ". The dashed line is equality"
    if len(fitted) > MAX_PANELS:
        caption += f". These are the {MAX_PANELS} largest of {len(fitted)} groups"
    drawn = [row for row in groups if row in fitted[:MAX_PANELS]]
    charts = []
    if drawn and results.estimate.get("groups"):
        charts.append(Chart("groups", caption, lambda: _panels(drawn, results)))
    tables = [_sizes(check)]
    if 1 < len(groups) <= MAX_COLUMNS:
        tables.append(_between(check))
    return explained(check, charts=charts, tables=tables)


def _quantity(results: Results) -> str:
    return "score" if results.weights["score"].notna().any() else "weight"


def _panels(groups: list[Json], results: Results) -> Figure:
    table = pd.DataFrame(results.estimate["groups"]).set_index("state")
    quantity, panels = _quantity(results), []
    for row in groups:
        own = table.loc[table["group"] == row["group"], quantity].astype(float)
        both = pd.DataFrame({"x": results.weights[quantity], "y": own}).dropna()
        if quantity == "score":
            # A group's scores average zero over its own states, which may be fewer than the pool's.
            both["y"] += both["x"].mean() - both["y"].mean()
        panels.append((f"{row['group']}, r = {number(row['with_pool'])}", both))
    pooled = "Pooled score (higher is healthier)" if quantity == "score" else "Pooled weight"
    return agreement_panels(panels, pooled, f"Group's {quantity}")


def _sizes(check: Json) -> Table:
    headings = ["Group", "Respondents", "Answers", "States", "r with the pool", "Note"]
    rows = [
        (
            row["group"],
            *(count(row[key]) for key in ("respondents", "answers", "states")),
            number(row["with_pool"]),
            row["note"] or "",
        )
        for row in check["groups"]
    ]
    shown = None if any(row[-1] for row in rows) else -1
    caption = f"Groups by {check['by']}"
    if check["ungrouped"]:
        caption += f". Answers in no group, and so in the pool alone: {count(check['ungrouped'])}"
    return Table(caption, headings[:shown], [row[:shown] for row in rows], (0, 5))


def _between(check: Json) -> Table:
    names = [row["group"] for row in check["groups"]]
    rows = [(name, *map(number, row)) for name, row in zip(names, check["between"], strict=True)]
    return Table("Correlations between groups", ["Group", *(short(n, 20) for n in names)], rows)


SECTION = Section("groups", build)
