"""How the methods of Ock et al. 2016 reached their weights."""

from matplotlib.figure import Figure

from estimation.charts.scatter import agreement, fitted_curve
from estimation.report.numbers import count, number
from estimation.report.parts import Chart, Content, Fact, Json, Results, Section, Table, points

TITLE = "From scores to weights"


def endpoints(fit: Json, results: Results) -> Content:
    rows = [
        (results.name(end["state"]), number(end["chance"]), count(end["won"]), count(end["lost"]))
        for end in (fit["full_health"], fit["dead"])
    ]

    def draw() -> Figure:
        table = results.weights
        return fitted_curve(
            points(table["chance"].tolist(), table["weight"].tolist()),
            points([fit["full_health"]["chance"], fit["dead"]["chance"]], [0, 1]),
            "Chance of being judged healthier than another state",
            "Weight",
            ("State", "Line from full health to dead"),
        )

    return Content(
        TITLE,
        "Each state's chance of being judged healthier than another state is rescaled in a "
        "straight line, so that full health is 0 and dead is 1.",
        "30% of states lay below 0.4 by this method in Korea, against 85.5% in GBD 2010.",
        charts=[Chart("endpoints-line", "Weights against the paired comparisons", draw)],
        tables=[Table("The two anchors", ["Anchor", "Chance", "Pairs won", "Pairs lost"], rows)],
    )


def holdout(check: Json, results: Results) -> Content:
    error, by_chance = number(check["mean_absolute_error"]), number(check["by_chance"])
    chart = Chart(
        "holdout",
        "The share of its held-out pairs that each state won",
        lambda: agreement(points(check["predicted"], check["observed"]), "Predicted", "Observed"),
    )
    return Content(
        "Holdout",
        f"Fitted to four fifths of the answers, the model misses each state's share of wins in "
        f"the rest by {error} on average. Sampling noise alone would give about {by_chance}. "
        "The weights use all the answers.",
        facts=[
            Fact("Mean absolute error", error),
            Fact("Answers fitted", count(check["fitted"])),
            Fact("Answers held out", count(check["held_out"])),
        ],
        charts=[chart],
    )


def hybrid(fit: Json, results: Results) -> Content:
    has_line = fit["slope"] is not None
    sentence = "The population health equivalence (PHE) answers give no weights: see the warnings."
    if results.weights["weight"].notna().any():
        sentence = (
            f"Population health equivalence (PHE) answers value {count(fit['states'])} states. A "
            "line through them turns each state's chance of being judged healthier into a weight."
        ) + ("" if fit["can_anchor"] else " These weights are unreliable: see the warnings.")

    def draw() -> Figure:
        table = results.weights
        ends = [table["chance"].min(), table["chance"].max()]
        return fitted_curve(
            points(table["chance"].tolist(), table["phe_weight"].tolist()),
            points(ends, [fit["intercept"] + fit["slope"] * end for end in ends]),
            "Chance of being judged healthier than another state",
            "Weight from PHE answers",
            ("State with PHE answers", "Fitted line"),
        )

    left_out = [(results.name(row["state"]), row["reason"]) for row in fit["left_out"]]
    return Content(
        TITLE,
        sentence,
        "In Korea this method put every state between 0.2 and 0.5.",
        [Fact("Respondents to PHE", count(fit["respondents"]))]
        + [
            Fact(key.capitalize(), number(fit[key]))
            for key in ("correlation", "slope", "intercept")
        ],
        [Chart("hybrid-line", "PHE weights against the paired comparisons", draw)] * has_line,
        [Table("Left out of the line", ["State", "Reason"], left_out, (0, 1))],
        concern=not fit["can_anchor"],
    )


def ratings(fit: Json, results: Results) -> Content:
    labels = {
        "respondents": "Respondents",
        "answers": "Ratings fitted",
        "worse_than_dead": "Worse than dead",
        "respondents_left_out": "Left out: rated dead 100",
        "without_dead": "Did not rate dead",
    }
    return Content(
        "From ratings to weights",
        "A state's weight is the mean of 1 \N{MINUS SIGN} utility over its ratings.",
        facts=[Fact(label, count(fit[key])) for key, label in labels.items() if fit[key]],
    )


ENDPOINTS = Section("endpoints", endpoints)
HOLDOUT = Section("holdout", holdout)
HYBRID = Section("hybrid", hybrid)
RATINGS = Section("ratings", ratings)
