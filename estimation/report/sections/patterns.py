"""Ways of answering that have nothing to do with the states."""

from estimation.report.numbers import count, number, percent
from estimation.report.parts import Content, Fact, Json, Results, Section, Table, explained


def position(check: Json, results: Results) -> Content:
    facts = [
        Fact("Chose the first state", percent(check["first"], 1)),
        Fact("Expected from the scores", percent(check["expected"], 1)),
        Fact("SE of the difference", percent(check["se"], 1)),
        Fact("Answers", count(check["answers"])),
    ]
    return explained(check, facts)


def respondents(check: Json, results: Results) -> Content:
    rows = [
        (
            habit["label"].capitalize(),
            count(habit["checked"]),
            count(habit["flagged"]),
            number(habit["by_chance"], 1),
        )
        for habit in (check["one_side"], check["alternating"], check["rushing"])
        if habit
    ]
    headings = ["Pattern", "Checked", "Flagged", "Expected by chance"]
    return explained(check, tables=[Table("Respondents with each pattern", headings, rows)])


POSITION = Section("position", position)
RESPONDENTS = Section("respondents", respondents)
