"""The head of the report: how much data there was, and what was done with it."""

from collections.abc import Mapping
from dataclasses import dataclass

from estimation.methods import METHODS
from estimation.report.numbers import count, number
from estimation.report.parts import Fact, Results
from estimation.settings import Settings


@dataclass(frozen=True)
class Summary:
    lead: str
    facts: list[Fact]
    settings: dict[str, str]


def summarise(results: Results, settings: Mapping[str, str]) -> Summary:
    method, table = results.estimate["method"], results.weights
    estimated = table[["weight", "score"]].notna().any(axis=1).sum()
    of_all = f" of {count(len(table))}" if estimated < len(table) else ""
    facts = [Fact("States estimated", count(estimated) + of_all)]
    listed = {"Method": method}
    if results.diagnostic("attention"):
        listed["Fit"] = "Robust: it allows for inattentive respondents, unlike the published method"
    if pairs := results.diagnostic("pairs"):
        facts.append(Fact("Respondents to pairs", count(pairs["respondents"])))
        facts.append(Fact("Pairs fitted", count(pairs["answers"])))
        reasons = {
            "repeated questions": pairs["retests_left_out"],
            "answers on unconnected states": pairs["unconnected_left_out"],
        }
        if left_out := [f"{why}: {count(many)}" for why, many in reasons.items() if many]:
            listed["Left out of the fit"] = "; ".join(left_out).capitalize()
    if table["lower"].notna().any():
        width = (table["upper"] - table["lower"]).median()
        facts.append(Fact("Median interval width", number(width)))
    lead = METHODS[method].title if method in METHODS else method
    return Summary(lead, facts, listed | dict(settings))


def describe(settings: Settings | None) -> dict[str, str]:
    """What it takes to run the estimate again, in words."""
    if settings is None:
        return {}
    listed = {}
    if reference := settings.reference:
        listed["Reference"] = ": ".join(filter(None, [reference.name, reference.citation]))
    if value_set := settings.value_set:
        listed["Value set"] = ": ".join(filter(None, [value_set.name, value_set.citation]))
    if settings.by:
        listed["Groups"] = f"By {settings.by}"
    listed["Intervals"] = "None asked for"
    if settings.draws:
        listed["Intervals"] = (
            f"95%, {settings.intervals}, {count(settings.draws)} draws, seed {settings.seed}"
        )
    return listed
