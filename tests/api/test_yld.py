import json

import pandas as pd
import pytest

from surveyapp.results.models import Draws
from tests.support.fits import good_fit

URL = "/api/v1/yld/"


def post(api, rows, weights="gbd2013", query=""):
    return api.post(URL + query, json.dumps({"weights": weights, "rows": rows}), "application/json")


def test_one_row_by_get(api):
    query = "weights=gbd2013&state=tuberculosis-with-hiv%2Banaemia-mild&incidence=500&duration=2"
    body = api.get(f"{URL}?{query}").json()
    assert body["rows"][0]["weight"] == pytest.approx(1 - 0.592 * 0.996)
    assert body["total"]["yld_lower"] == pytest.approx(1000 * (1 - 0.726 * 0.999))
    assert "approximation" in body["warnings"][1]


def test_a_fit_gives_its_own_draws_and_its_cautions(api, api_as, study):
    fit = good_fit(study, simulated=True)
    Draws.of(fit, pd.DataFrame([[0.4, 0.5, 0.6]], ["s1"])).save()
    rows = [{"state": "s1", "prevalence": 100, "label": "=men"}]
    body = post(api, rows, "pilot").json()
    assert body["weights"] == f"pilot/fits/{fit.pk}"
    assert list(body["total"].values()) == pytest.approx([50, 40.5, 59.5, None])
    response = post(api, rows, "pilot", "?format=csv")
    _, row, total = response.text.splitlines()
    assert row.startswith("s1,'=men,100.0,,,0.5,")
    assert total.startswith(",Total,,,,,,,50.0,")
    assert "simulated" in response["Healthweights-Warning"]
    assert post(api_as(None), rows, "pilot").status_code == 404


def test_scores_and_states_without_a_weight_are_refused(api, study):
    rows = [{"state": "s2", "prevalence": 1}]
    for method, cause in {"scores": "not weights", "loess": "has no weight"}.items():
        name = f"pilot/fits/{good_fit(study, method).pk}"
        assert cause in post(api, rows, name).json()["detail"]


def test_the_limit_on_rows(api):
    rows = [{"state": "anaemia-mild", "prevalence": 1}] * 10_000
    assert post(api, rows).json()["total"]["yld"] == pytest.approx(40)
    assert "at most 10,000" in post(api, [*rows, None]).json()["detail"]


def test_bad_input_is_a_400(api):
    good = {"state": "anaemia-mild", "prevalence": 1}
    amounts = [True, None, "nan", "inf", float("nan"), -1, 1e308, 10**400, [], "1,5"]
    rows = [good | {"prevalence": amount} for amount in amounts]
    rows += [good | {"state": state} for state in ("", "+", "\0", "\ud800", {}, "x" * 2000)]
    rows += [good | {"cases": 1}, good | {"duration": 1}, None, 3, []]
    for bad in [*([row] for row in rows), [], None, "rows", good]:
        assert post(api, bad).status_code == 400, bad
    assert api.post(URL, "[]", "application/json").status_code == 400
    assert api.get(f"{URL}?weights=gbd2013&state=anaemia-mild").status_code == 400


def test_a_study_named_like_a_reference_is_never_taken_for_it(api, study):
    study.slug = "gbd2013"
    study.save()
    compare = "/api/v1/compare/?a=gbd2010&b="
    assert "both a published reference and" in api.get(compare + "gbd2013").json()["detail"]
    assert api.get(compare + "references/gbd2013").json()["shared"] > 100
