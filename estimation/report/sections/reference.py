"""This study's weights against a reference set."""

import pandas as pd

from estimation.charts.scatter import agreement
from estimation.charts.shares import by_tenths
from estimation.report.numbers import count, number, percent, signed
from estimation.report.parts import (
    Chart,
    Content,
    Fact,
    Json,
    Results,
    Section,
    Table,
    explained,
    points,
)


def build(check: Json, results: Results) -> Content:
    reference = check["reference"]
    facts = [
        Fact("States in common", count(len(check["states"]))),
        Fact("Pearson's r", number(check["pearson"])),
        Fact("Spearman's rho", number(check["spearman"])),
        Fact("Mean absolute difference", number(check["mean_absolute_difference"])),
    ]
    if check["with_intervals"]:
        facts.append(Fact("Inside its intervals", percent(check["inside"])))
    largest = [
        (results.name(row["state"]), row["reference"], row["weight"]) for row in check["largest"]
    ]
    against = Chart(
        "reference",
        f"This study against {reference}",
        lambda: agreement(
            points(check["reference_weights"], check["weights"]),
            f"Weight in {reference}",
            "Weight in this study",
            pd.DataFrame(largest, columns=["name", "x", "y"]),
        ),
    )
    tenths = Chart(
        "tenths",
        "States in each tenth of the scale",
        lambda: by_tenths({"This study": check["tenths"], reference: check["reference_tenths"]}),
    )
    table = Table(
        "Largest differences",
        ["State", "This study", "Reference", "Difference"],
        [(name, number(y), number(x), signed(y - x)) for name, x, y in largest],
    )
    return explained(check, facts, [against, tenths], [table])


SECTION = Section("reference", build)
