"""What a change of wording did to a state's value."""

import pandas as pd

from estimation.charts.scatter import agreement
from estimation.report.numbers import number, signed
from estimation.report.parts import Chart, Content, Json, Results, Section, Table, explained

MAX_NAMED = 8


def build(check: Json, results: Results) -> Content:
    pairs, quantity = check["rewordings"], check["quantity"]
    values = pd.DataFrame(
        [(results.name(r["variant"]), r["original_value"], r["variant_value"]) for r in pairs],
        columns=["name", "x", "y"],
    ).astype({"x": float, "y": float})
    change = values["y"] - values["x"]
    chart = Chart(
        "rewordings",
        "Reworded against original descriptions",
        lambda: agreement(
            values,
            f"Original {quantity}",
            f"Reworded {quantity}",
            values.loc[change.abs().nlargest(MAX_NAMED).index],
        ),
    )
    rows = [
        (
            results.name(row["original"]),
            number(row["original_value"]),
            results.name(row["variant"]),
            number(row["variant_value"]),
            signed(difference),
            "Yes" if row["clear"] else "No",
        )
        for row, difference in zip(pairs, change, strict=True)
    ]
    value = quantity.capitalize()
    headings = ["Original", value, "Reworded", value, "Change", "Beyond chance"]
    table = Table("Rewordings", headings, rows, (0, 2))
    return explained(check, charts=[chart] if len(pairs) > 1 else [], tables=[table])


SECTION = Section("variants", build)
