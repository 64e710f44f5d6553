"""The curve that turns scores into weights by way of a reference."""

from estimation.charts.scatter import fitted_curve
from estimation.charts.style import SCORE_AXIS, WEIGHT_AXIS
from estimation.report.numbers import count
from estimation.report.parts import Chart, Content, Json, Results, Section, points


def build(fit: Json, results: Results) -> Content:
    shape = "straight line" if fit["curve"] == "line" else "loess"
    sentence = (
        f"A {shape}, fitted on the logit scale through {count(fit['anchors'])} states with a "
        f"weight in {fit['reference']}, turns each score into a weight. "
    )
    sentence += (
        "A state judged healthier never gets a higher weight."
        if fit["monotone"]
        else "In places it runs the wrong way, so a state judged healthier gets a higher weight."
    )
    charts = []
    if anchors := fit.get("points"):  # fits stored by older versions have none
        known = points([a["score"] for a in anchors], [a["reference_weight"] for a in anchors])
        curve = points([at["score"] for at in fit["grid"]], [at["weight"] for at in fit["grid"]])
        legend = f"Weight in {fit['reference']}", f"Fitted {shape}"
        charts.append(
            Chart(
                "anchoring",
                "Reference weights against this study's scores",
                lambda: fitted_curve(known, curve, SCORE_AXIS, WEIGHT_AXIS, legend),
            )
        )
    return Content("From scores to weights", sentence, charts=charts, concern=not fit["monotone"])


SECTION = Section("anchoring", build)
