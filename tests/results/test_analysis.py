from surveyapp.results.latest import latest_fit
from surveyapp.results.refit import refit_due
from tests.results.stored import set_analysis


def test_a_protocols_groups_and_intervals_are_used_and_recorded(answered):
    set_analysis(answered, by="framing", intervals="monte-carlo")
    refit_due()
    fit = latest_fit(answered)
    assert (fit.settings["by"], fit.settings["intervals"]) == ("framing", "monte-carlo")
    assert {row["group"] for row in fit.result["groups"]} == {"chronic", "temporary"}
    assert fit.result["diagnostics"]["bootstrap"]["intervals"] == "monte-carlo"


def test_a_group_column_that_nobody_has_answered_costs_no_pooled_weights(answered):
    set_analysis(answered, by="province")
    refit_due()
    result = latest_fit(answered).result
    assert all(row["weight"] for row in result["weights"])
    assert any("no column 'province'" in warning for warning in result["warnings"])
