"""The line that turns scores into weights by way of the PHE answers."""

from matplotlib.figure import Figure

from estimation.charts.scatter import fitted_curve
from estimation.charts.style import SCORE_AXIS
from estimation.report.numbers import count, number
from estimation.report.parts import Chart, Content, Fact, Json, Results, Section, Table, points


def build(fit: Json, results: Results) -> Content:
    states, has_line = fit["states"], fit["slope"] is not None
    sentence = "The population health equivalence (PHE) answers give no line, and so no weights."
    robust = results.diagnostic("phe_mixture") is not None
    if has_line:
        sentence = (
            f"Population health equivalence (PHE) answers put {count(len(states))} states on the "
            "weight scale, and a line through them turns every score into a weight."
        )
        if robust:
            sentence = (
                "One line, fitted straight to the population health equivalence (PHE) answers of "
                "those who seem attentive, turns every score into a weight. Each state's own "
                "value among them, and the correlation, are only a check on that line."
            )
        if not fit["can_anchor"]:
            sentence += " These weights are unreliable: see the warnings."
    facts = [
        Fact("Respondents to PHE", count(fit["respondents"])),
        Fact("Correlation", number(fit["correlation"])),
        Fact("Slope", number(fit["slope"])),
        Fact("Intercept", number(fit["intercept"])),
        Fact(
            "SD between the attentive" if robust else "SD between people", number(fit["sigma"], 2)
        ),
    ]
    chart = Chart("phe-line", "Scores against the PHE answers' weights", lambda: _line(fit))
    left_out = [(results.name(row["state"]), row["reason"]) for row in fit["left_out"]]
    return Content(
        "From scores to weights",
        sentence,
        facts=facts,
        charts=[chart] if has_line and states else [],
        tables=[Table("Left out of the line", ["State", "Reason"], left_out, (0, 1))],
        concern=not fit["can_anchor"],
    )


def _line(fit: Json) -> Figure:
    logits = [row["logit"] for row in fit["states"]]
    ends = [min(logits), max(logits)]
    return fitted_curve(
        points(logits, [row["score"] for row in fit["states"]]),
        points(ends, [fit["intercept"] + fit["slope"] * end for end in ends]),
        "Logit of the weight from PHE answers (higher is more severe)",
        SCORE_AXIS,
        ("State with PHE answers", "Fitted line"),
    )


SECTION = Section("phe_fit", build)
