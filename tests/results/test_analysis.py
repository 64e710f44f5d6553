from estimation.answers.tables import StateInfo
from estimation.published import catalogue
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.latest import latest_fit
from surveyapp.results.paper_methods import methods_paragraph
from surveyapp.results.refit import refit_due
from tests.results.stored import set_analysis
from tests.support.studies import make_study


def test_a_protocols_groups_and_intervals_are_used_and_recorded(answered):
    set_analysis(answered, by="framing", intervals="monte-carlo")
    refit_due()
    fit = latest_fit(answered)
    assert (fit.settings["by"], fit.settings["intervals"]) == ("framing", "monte-carlo")
    assert {row["group"] for row in fit.result["groups"]} == {"chronic", "temporary"}
    assert fit.result["diagnostics"]["intervals"]["kind"] == "monte-carlo"
    assert "40,000 Monte Carlo samples" in methods_paragraph(fit)


def test_a_group_column_that_nobody_has_answered_costs_no_pooled_weights(answered):
    set_analysis(answered, by="province")
    refit_due()
    result = latest_fit(answered).result
    assert all(row["weight"] for row in result["weights"])
    assert any("no column 'province'" in warning for warning in result["warnings"])


def test_weights_on_the_two_ends_alone_leave_the_published_reference_in_place(db):
    ends = {"full-health": 0.0, "dead": 1.0}
    states = [StateInfo(key, key, {"en": key}, reference_weight=w) for key, w in ends.items()]
    study = make_study(states=[*catalogue("starter")[:12], *states], analysis={"draws": 0})
    simulate(study, 60)
    refit_due()
    assert latest_fit(study).result["diagnostics"]["anchoring"]["reference"] == "gbd2013"
