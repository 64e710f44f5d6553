"""Scores when a state lasts for life, against those when it lasts a short while."""

import pandas as pd

from estimation.charts.scatter import agreement
from estimation.report.numbers import count, number, signed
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
    largest = [
        (results.name(row["state"]), row["chronic"], row["temporary"], row["z"])
        for row in check["largest"]
    ]
    chart = Chart(
        "framing",
        "Each state's score under the two framings (higher is healthier)",
        lambda: agreement(
            points(check["chronic"], check["temporary"]),
            "Score when chronic",
            "Score when temporary",
            pd.DataFrame(largest, columns=["name", "x", "y", "z"]),
        ),
    )
    table = Table(
        "States that differ most",
        ["State", "Chronic", "Temporary", "z"],
        [(name, number(x), number(y), signed(z, 1)) for name, x, y, z in largest],
    )
    facts = [
        Fact("Pearson's r", number(check["pearson"])),
        Fact("States with both framings", count(len(check["states"]))),
    ]
    return explained(check, facts, [chart], [table])


SECTION = Section("framing", build)
