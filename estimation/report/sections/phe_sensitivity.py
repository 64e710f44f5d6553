"""Whether the PHE answers respond to the number of cases and to the state."""

from dataclasses import replace

import numpy as np
import pandas as pd

from estimation.charts.shares import share_rows
from estimation.report.numbers import count, number, percent
from estimation.report.parts import Chart, Content, Fact, Json, Results, Section, Table, explained

MAX_BIDS = 7
MAX_STATES = 40


def build(check: Json, results: Results) -> Content:
    scope = check["scope"]
    facts = [
        Fact("Can anchor the scale", "Yes" if check["can_anchor"] else "No"),
        Fact("Highest bid less lowest", number(scope and scope["span"], 2)),
        Fact("Worst third less mildest", number(check["severity_span"], 2)),
        Fact("Spearman with severity", number(check["severity_spearman"], 2)),
    ]
    caption = "Choice by state and by the number of cases offered, mildest state first"
    if len(check["states"]) > MAX_STATES:
        caption += f" ({MAX_STATES} evenly spaced states of {len(check['states'])})"
    axis = "Chose to prevent the cases rather than 1,000 deaths"
    chart = Chart("phe-choices", caption, lambda: share_rows(_shares(check, results), axis))
    rows = [
        (
            row["label"],
            count(row["answers"]),
            percent(row["at_lowest"]),
            percent(row["at_highest"]),
            number(row["span"], 2),
            number(row["se"], 2),
        )
        for row in filter(None, [scope, *check["scope_by_group"]])
    ]
    table = Table(
        "Share choosing the cases" + (f", by {check['scope_by']}" if check["scope_by"] else ""),
        ["Respondents", "Answers", "At the lowest bid", "At the highest", "Difference", "SE"],
        rows,
    )
    content = explained(check, facts, [chart] if check["states"] else [], [table])
    if check["can_anchor"]:
        return content
    return replace(content, sentence=f"{content.sentence} {check['verdict']}")  # names the remedy


def _shares(check: Json, results: Results) -> pd.DataFrame:
    """States by bids. Neighbouring bids are pooled when there are too many to tell apart."""
    states, bids = check["states"], check["bids"]
    answers = np.array([row["answers"] for row in states], dtype=float)
    chose = answers * np.array([row["chose_cases"] for row in states], dtype=float)
    columns = {}
    for band in np.array_split(np.arange(len(bids)), min(len(bids), MAX_BIDS)):
        title = "\N{EN DASH}".join(dict.fromkeys(count(bids[at]) for at in band[[0, -1]]))
        total = answers[:, band].sum(axis=1)
        columns[title] = np.nansum(chose[:, band], axis=1) / np.where(total, total, np.nan)
    table = pd.DataFrame(columns, index=[results.name(row["state"]) for row in states])
    return table.iloc[np.linspace(0, len(table) - 1, min(len(table), MAX_STATES)).astype(int)]


SECTION = Section("phe_sensitivity", build)
