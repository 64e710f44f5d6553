"""Ways of answering that have nothing to do with the states."""

import pandas as pd

from estimation.charts.shares import observed_and_expected
from estimation.report.numbers import count, number, percent
from estimation.report.parts import Chart, Content, Fact, Json, Results, Section, Table, explained


def position(check: Json, results: Results) -> Content:
    facts = [
        Fact("Chose the first state", percent(check["first"], 1)),
        Fact("Expected from the scores", percent(check["expected"], 1)),
        Fact("SE of the difference", percent(check["se"], 1)),
        Fact("Answers", count(check["answers"])),
    ]
    shares = pd.DataFrame(
        {"observed": [check["first"]], "expected": [check["expected"]]},
        index=["Chose the first state"],
        dtype=float,
    )
    chart = Chart(
        "position",
        "Choices of the state shown first",
        lambda: observed_and_expected(shares, "Share of answers", "Expected from the scores"),
    )
    return explained(check, facts, [chart])


def respondents(check: Json, results: Results) -> Content:
    habits = [check[key] for key in ("one_side", "alternating", "rushing") if check[key]]
    rows = [
        (
            habit["label"].capitalize(),
            count(habit["checked"]),
            count(habit["flagged"]),
            number(habit["by_chance"], 1),
        )
        for habit in habits
    ]
    headings = ["Pattern", "Checked", "Flagged", "Expected by chance"]
    table = Table("Respondents with each pattern", headings, rows)
    checked = [habit for habit in habits if habit["checked"]]
    counts = pd.DataFrame(
        [(habit["flagged"], habit["by_chance"]) for habit in checked],
        [habit["label"].capitalize() for habit in checked],
        ["observed", "expected"],
        dtype=float,
    )
    shares = counts.div([habit["checked"] for habit in checked], axis=0)
    chart = Chart(
        "careless",
        "Respondents with each careless pattern",
        lambda: observed_and_expected(shares, "Share of those checked", "Expected by chance"),
    )
    return explained(check, charts=[chart] if checked else [], tables=[table])


POSITION = Section("position", position)
RESPONDENTS = Section("respondents", respondents)
