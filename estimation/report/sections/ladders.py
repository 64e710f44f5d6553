"""Series of states whose severity has a known order."""

from estimation.charts.shares import count_rows
from estimation.report.numbers import count, number
from estimation.report.parts import Chart, Content, Fact, Json, Results, Section, Table, explained


def build(check: Json, results: Results) -> Content:
    facts = [
        Fact("Ladders", count(check["ladders"])),
        Fact("Steps out of order", f"{count(check['out_of_order'])} of {count(check['steps'])}"),
    ]
    quantity = check["quantity"].capitalize()
    rows = [
        (
            results.name(row["milder"]),
            number(row["milder_value"]),
            results.name(row["worse"]),
            number(row["worse_value"]),
            "Yes" if row["clear"] else "No",
        )
        for row in check["inversions"]
    ]
    headings = ["Meant to be milder", quantity, "Meant to be worse", quantity, "Beyond chance"]
    table = Table("Steps out of order, clearest first", headings, rows, (0, 2))
    # Only the clearest inversions are stored, so they cannot be counted by kind.
    steps = {
        "In the intended order": check["steps"] - check["out_of_order"],
        "Out of order": check["out_of_order"],
    }
    chart = Chart(
        "ladders",
        "Steps from a milder level of a condition to a worse one",
        lambda: count_rows(steps, "Steps"),
    )
    return explained(check, facts, [chart], [table])


SECTION = Section("ladders", build)
