"""Method eq5d: the curve, the utilities behind it, their ranks, and the order of asking."""

from functools import partial

import numpy as np
import pandas as pd

from estimation.charts.gaps import gap_rows
from estimation.charts.scatter import agreement
from estimation.charts.utilities import level_bars, utility_boxes, utility_curve
from estimation.eq5d.scoring import DIMENSIONS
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

DIMENSION_TITLES = ("Mobility", "Self-care", "Activities", "Pain", "Anxiety")
MAX_CHARTED = 250  # states
MAX_SHIFTS = 30


def _mapping(fit: Json, results: Results) -> Content:
    shape = "straight line" if fit["curve"] == "line" else "loess"
    sentence = (
        f"A {shape}, fitted on the logit scale through {count(len(fit['anchors']))} states with a "
        f"weight in {fit['reference']} and through full health and dead, turns each mean utility "
        "into a weight. "
    )
    if fit["made_monotone"]:
        sentence += "It is made to fall throughout."
    elif fit["monotone"]:
        sentence += "A higher utility never gets a higher weight."
    else:
        sentence += "In places it runs the wrong way, so a higher utility gets a higher weight."
    known = {anchor["state"]: anchor["reference_weight"] for anchor in fit["anchors"]}
    states = [s for s in results.diagnostic("eq5d_utilities")["states"] if s["state"] in known]
    answers = [(value, known[s["state"]]) for s in states[:MAX_CHARTED] for value in s["values"]]
    chart = Chart(
        "eq5d-mapping",
        f"Weights in {fit['reference']} against this study's utilities",
        lambda: utility_curve(
            pd.DataFrame(answers, columns=["x", "y"]),
            points([s["mean"] for s in states], [known[s["state"]] for s in states]),
            points(fit["grid_utilities"], fit["grid_weights"]),
        ),
    )
    title = "From utilities to weights"
    return Content(title, sentence, charts=[chart], concern=not fit["monotone"])


def _utilities(check: Json, results: Results) -> Content:
    states = sorted(check["states"], key=lambda state: -state["mean"])
    names = [results.name(state["state"]) for state in states]
    facts = [
        Fact("Respondents", count(check["respondents"])),
        Fact("Answers", count(check["answers"])),
        Fact("Respondents with a negative utility", percent(check["respondents_negative"])),
        Fact("Respondents with a full-health answer", percent(check["respondents_full_health"])),
    ]
    counts = np.array([[s["levels"][name] for name in DIMENSIONS] for s in states], dtype=float)
    charts = [
        Chart(
            "eq5d-utilities",
            "Each state's utilities",
            lambda: utility_boxes(names, pd.DataFrame(states)),
        ),
        Chart(
            "eq5d-levels",
            "Share of answers at each level",
            lambda: level_bars(names, DIMENSION_TITLES, counts),
        ),
    ]
    table = Table(
        "Utilities by state",
        ["State", "Answers", "Mean", "SD", "Median", "Lowest", "Highest", "Negative"],
        [
            (
                name,
                count(state["answers"]),
                *(number(state[key]) for key in ("mean", "sd", "median", "minimum", "maximum")),
                percent(state["negative"]),
            )
            for name, state in zip(names, states, strict=True)
        ],
    )
    return explained(check, facts, charts if len(states) <= MAX_CHARTED else [], [table])


def _agreement(check: Json, results: Results) -> Content:
    facts = [
        Fact(f"Spearman (p {_p(check['spearman_p'], '= ')})", number(check["spearman"])),
        Fact("Mean difference", signed(check["mean_difference"])),
        Fact("SD of the differences", number(check["sd_difference"])),
        Fact(f"Paired t, {check['df']} df (p {_p(check['p'], '= ')})", number(check["t"], 2)),
    ]
    table = Table(
        "Largest shifts in rank (1 is the mildest)",
        ["State", "Utility", "Reference weight", "Rank here", "Reference rank", "Shift"],
        [
            (
                results.name(row["state"]),
                number(row["utility"]),
                number(row["reference_weight"]),
                f"{row['rank']:g}",
                f"{row['reference_rank']:g}",
                signed(row["shift"], 1).removesuffix(".0") if row["shift"] else "0",
            )
            for row in check["ranks"][:MAX_SHIFTS]
        ],
    )
    ranks = points(*([row[key] for row in check["ranks"]] for key in ("reference_rank", "rank")))
    chart = Chart(
        "eq5d-ranks",
        "Each state's rank here and in the reference (1 is the mildest)",
        lambda: agreement(ranks, "Rank in the reference", "Rank in this study"),
    )
    return explained(check, facts, [chart], [table])


def _order(check: Json, results: Results) -> Content:
    facts, charts, tables = [], [], []
    for place, test in enumerate(check["tests"], start=1):
        column = test["column"]
        if test["slope"] is not None:
            facts.append(Fact("Utility per place later", signed(test["slope"])))
        facts.append(Fact(f"p for {column}", _p(test["p"])))
        rows = [(g["label"], count(g["answers"]), signed(g["gap"])) for g in test["groups"]]
        headings = [column.capitalize(), "Answers", "Utility, less its state's mean"]
        tables.append(Table(f"By {column}", headings, rows))
        if 0 < len(rows) <= MAX_SHIFTS:
            gaps = {g["label"]: g["gap"] for g in test["groups"]}
            draw = partial(gap_rows, gaps, headings[-1])
            charts.append(Chart(f"eq5d-order-{place}", f"Utilities by {column}", draw))
    return explained(check, facts, charts, tables)


def _p(value: float | None, equals: str = "") -> str:
    return "< 0.001" if value is not None and value < 0.001 else equals + number(value)


SECTIONS = (
    Section("eq5d_mapping", _mapping),
    Section("eq5d_utilities", _utilities),
    Section("eq5d_agreement", _agreement),
    Section("eq5d_order", _order),
)
