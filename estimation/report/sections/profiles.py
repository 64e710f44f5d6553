"""The states that are EQ-5D-5L profiles, against a value set."""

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

IMPLIED = "1 \N{MINUS SIGN} weight"


def build(check: Json, results: Results) -> Content:
    facts = [
        Fact("Profiles", count(len(check["states"]))),
        Fact("Pearson's r", number(check["pearson"])),
        Fact("Spearman's rho", number(check["spearman"])),
        Fact("Mean absolute difference", number(check["mean_absolute_difference"])),
    ]
    chart = Chart(
        "profiles",
        f"{IMPLIED} against the value set",
        lambda: agreement(
            points(check["utilities"], check["implied"]),
            f"Utility in {check['value_set']}",
            IMPLIED,
        ),
    )
    columns = (check[key] for key in ("utilities", "implied", "states", "profiles"))
    rows = [
        (results.name(state), profile, number(implied), number(utility), signed(implied - utility))
        for utility, implied, state, profile in sorted(zip(*columns, strict=True))
    ]
    headings = ["State", "Profile", IMPLIED, "Utility", "Difference"]
    return explained(check, facts, [chart], [Table("Lowest utility first", headings, rows, (0, 1))])


SECTION = Section("profiles", build)
