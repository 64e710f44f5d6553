"""Whether people gave the same answer when a question came again."""

import pandas as pd

from estimation.charts.shares import share_rows
from estimation.report.numbers import count, number
from estimation.report.parts import Chart, Content, Json, Results, Section, Table, explained

MAX_ROWS = 40


def build(check: Json, results: Results) -> Content:
    orders = [check[key] for key in ("overall", "same_order", "reversed_order") if check[key]]
    rows = [*orders, *check["by_group"]]
    shares = pd.DataFrame(rows[:MAX_ROWS]).set_index("label")[["agreement"]].astype(float)
    chart = Chart(
        "retest",
        "Repeated questions that got the same answer",
        lambda: share_rows(shares, "Agreement", ("By tossing a coin", 0.5)),
    )
    cells = [
        (row["label"], count(row["repeats"]), number(row["agreement"], 2), number(row["kappa"], 2))
        for row in rows
    ]
    table = Table("Agreement and kappa", ["Questions", "Repeats", "Agreement", "Kappa"], cells)
    return explained(check, charts=[chart], tables=[table])


SECTION = Section("retest", build)
