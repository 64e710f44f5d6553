import pytest

from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import fit_now
from tests.results.stored import set_analysis
from tests.support.fits import ROWS, bad_fit, good_fit, row
from tests.support.studies import TEN_WEIGHTS, make_study

URL = "/api/v1/studies/pilot/weights/"


def failure(response):
    return response.status_code, response.json()["code"]


def test_the_latest_fit_is_served_with_its_provenance(api, study):
    good_fit(study, rows=ROWS[:1])
    fit = good_fit(study, seed=7)
    response = api.get(URL)
    body = response.json()
    assert list(body) == ["method", "weights", "diagnostics", "warnings", "provenance"]
    assert (body["weights"], body["warnings"]) == (ROWS, ["Few anchors."])
    assert (body["provenance"]["fit"], body["provenance"]["seed"]) == (fit.pk, 7)
    assert response["Healthweights-Simulated"] == "false"


@pytest.mark.parametrize(
    ("query", "accept"), [("?format=csv", "application/json"), ("", "text/csv")]
)
def test_csv_has_the_public_columns_and_no_formulas(api, study, query, accept):
    good_fit(study, rows=[row("=1+1", 0.5, -1.0), ROWS[2]])
    response = api.get(URL + query, headers={"Accept": accept})
    assert response["Content-Type"] == "text/csv; charset=utf-8"
    assert response.text.splitlines() == [
        "state,weight,lower,upper,score,se,answers,note",
        "'=1+1,0.5,0.25,0.75,-1.0,0.1,40,",
        "s2,,,,,0.1,40,Never compared.",
    ]


def test_simulated_weights_are_labelled_in_both_formats(api, study):
    good_fit(study, simulated=True)
    assert api.get(URL).json()["provenance"]["simulated"] is True
    response = api.get(URL + "?format=csv")
    assert response["Healthweights-Simulated"] == "true"
    assert "simulated" in response["Content-Disposition"]


def test_a_method_or_a_number_picks_the_fit(api, study):
    old, scores, new = good_fit(study), good_fit(study, "scores"), good_fit(study)
    assert failure(api.get(f"{URL}?method=scores")) == (404, "no_fit")  # no longer kept fresh
    set_analysis(study, methods=["loess", "scores"])
    for query, fit in [("", new), ("?method=scores", scores), (f"?fit={old.pk}", old)]:
        assert api.get(URL + query).json()["provenance"]["fit"] == fit.pk
    assert failure(api.get(f"{URL}?fit={old.pk}&method=scores")) == (400, "bad_parameter")


@pytest.mark.parametrize(
    "query", ["fit=x", "fit=", "fit=" + "9" * 30, "fit=1&fit=2", "fitt=1", "method=%00"]
)
def test_a_mistyped_query_never_gets_other_weights(api, study, query):
    good_fit(study)
    assert failure(api.get(f"{URL}?{query}")) == (400, "bad_parameter")


def test_there_are_no_releases(api, study):
    good_fit(study)
    assert failure(api.get(URL + "?release=1.0")) == (404, "not_found")


@pytest.mark.parametrize(
    ("status", "code"),
    [("queued", "no_fit"), ("too_few", "too_few_answers"), ("failed", "fit_failed")],
)
def test_a_study_without_weights_says_why(api, study, status, code):
    assert failure(api.get(URL)) == (404, "no_fit")
    fit = bad_fit(study, status, "Only one pair.")
    for query in ("", "?format=csv", f"?fit={fit.pk}"):
        response = api.get(URL + query)
        assert failure(response) == (404, code)
        assert ("Only one pair." in response.json()["detail"]) == (status != "queued")


def test_after_a_failure_the_last_good_fit_is_served_with_the_reason_until_one_succeeds(api, study):
    good_fit(study)
    bad_fit(study, "failed", "Out of\nmemory.")
    bad_fit(study, "queued")
    body = api.get(URL).json()
    assert body["weights"] == ROWS
    assert "failed: Out of\nmemory." in body["warnings"][0]
    assert "memory" in api.get(URL + "?format=csv")["Healthweights-Warning"]
    good_fit(study)
    assert api.get(URL).json()["warnings"] == ["Few anchors."]


@pytest.mark.parametrize(
    ("role", "status"), [("owner", 200), ("coordinator", 200), ("interviewer", 403), (None, 404)]
)
def test_the_role_decides_who_gets_weights(api_as, study, role, status):
    good_fit(study)
    assert api_as(role).get(URL).status_code == status


def test_another_studys_fit_is_out_of_reach(api):
    fit = good_fit(make_study("other"))
    assert failure(api.get(f"{URL}?fit={fit.pk}")) == (404, "not_found")


def test_a_real_fit_of_simulated_answers_arrives_near_the_true_weights(api, study):
    simulate(study, 150)
    fit_now(study)
    body = api.get(URL).json()
    assert [row["weight"] for row in body["weights"]] == pytest.approx(TEN_WEIGHTS, abs=0.08)
    assert body["provenance"]["respondents"] == 150
    assert any("simulated" in warning for warning in body["warnings"])
