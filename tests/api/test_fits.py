import io

import numpy as np
import pandas as pd
import pytest

from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import run_waiting
from tests.support.fits import bad_fit, good_fit, row
from tests.support.studies import make_study

STUDY = "/api/v1/studies/pilot/"


def test_a_fit_is_asked_for_followed_and_gives_a_thousand_draws_a_state(api, study):
    change_protocol(study, analysis={"methods": ["loess"]})
    simulate(study, 80)
    asked = api.post(STUDY + "fits/", content_type="application/json")
    (fit,) = asked.json()["results"]
    assert (asked.status_code, fit["status"]) == (202, "queued")
    assert study.audit_entries.first().username == "analyst"
    assert api.get(fit["draws_url"]).json()["code"] == "no_fit"
    queued = {"If-None-Match": api.get(fit["url"])["ETag"]}
    assert api.get(fit["url"], headers=queued).status_code == 304

    run_waiting()
    assert api.get(fit["url"], headers=queued).json()["status"] == "done"
    csv = api.get(fit["draws_url"], {"format": "csv"})
    draws = pd.read_csv(io.BytesIO(csv.content), index_col="state")
    assert list(draws) == [f"draw_{number}" for number in range(1000)]
    assert "simulated" in csv["Content-Disposition"]
    lower = [each["lower"] for each in api.get(fit["weights_url"]).json()["weights"]]
    assert np.percentile(draws, 2.5, axis=1) == pytest.approx(lower)
    known = {"If-None-Match": csv["ETag"]}
    assert api.get(fit["draws_url"], {"format": "csv"}, headers=known).status_code == 304
    as_json = api.get(fit["draws_url"], headers=known).json()
    assert as_json["draws"][0]["draw_999"] == pytest.approx(draws.iloc[0, -1])


def test_the_weights_tag_changes_with_a_new_fit_or_a_setback(api, study):
    tags = []
    for make in (good_fit, good_fit, lambda study: bad_fit(study, "failed")):
        make(study)
        tags.append(api.get(STUDY + "weights/")["ETag"])
    assert len(set(tags)) == 3
    assert api.get(STUDY + "weights/", headers={"If-None-Match": tags[-1]}).status_code == 304


def test_fits_are_filtered_and_paged_and_their_csv_is_whole(api, study):
    ids = [good_fit(study).pk for _ in range(3)]
    good_fit(study, "phe")
    bad_fit(study, "failed")
    first = api.get(STUDY + "fits/", {"method": "loess", "status": "done", "page_size": 2}).json()
    second = api.get(first["next"]).json()
    assert [fit["id"] for fit in first["results"] + second["results"]] == ids[::-1]
    assert (first["count"], second["next"]) == (3, None)
    csv = api.get(STUDY + "fits/", {"format": "csv", "page_size": 2})
    assert pd.read_csv(io.BytesIO(csv.content))["provenance.study"].tolist() == ["pilot"] * 5


def test_another_studys_fit_and_a_fit_without_draws_are_not_found(api, study):
    other, own = good_fit(make_study("other")), good_fit(study)
    for path in (f"{STUDY}fits/{other.pk}/", f"{STUDY}fits/{10**30}/draws/"):
        assert api.get(path).json()["code"] == "not_found"
    assert api.get(f"{STUDY}fits/{own.pk}/draws/").json()["code"] == "no_draws"
    assert api.get("/api/v1/compare/", {"a": "gbd2013", "b": "other"}).status_code == 404


def test_two_fits_are_compared_by_a_worked_sum(api, study):
    a = good_fit(study, rows=[row("s0", 0.1, 0), row("s1", 0.2, 0), row("s2", 0.3, 0)])
    b = good_fit(study, rows=[row("s0", 0.4, 0), row("s1", 0.1, 0), row("s3", 0.3, 0)])
    found = api.get("/api/v1/compare/", {"a": f"pilot/fits/{a.pk}", "b": "pilot"}).json()
    assert found["b"] == f"pilot/fits/{b.pk}"
    rows = [(each["state"], each["overlap"]) for each in found["rows"]]
    assert rows == [("s0", False), ("s1", True), ("s2", None), ("s3", None)]
    names = ("shared", "apart", "pearson", "mean_difference", "mean_absolute_difference")
    assert [found[name] for name in names] == pytest.approx([2, 1, -1, 0.1, 0.2])


def test_a_reference_gives_its_published_weights(api):
    assert api.get("/api/v1/references/").json()["count"] == 5
    weights = api.get("/api/v1/references/gbd2013/").json()["weights"]
    printed = {"state": "diarrhoea-moderate", "weight": 0.188, "lower": 0.125, "upper": 0.264}
    assert printed in weights
    assert api.get("/api/v1/references/gbd1900/").status_code == 404


def test_a_caller_without_a_token_is_slowed_down_and_nobody_else_is(client, api):
    statuses = [client.get(STUDY + "releases/").status_code for _ in range(60)]
    refused = client.get(STUDY + "releases/", headers={"X-Forwarded-For": "192.0.2.1"})
    assert set(statuses) == {401}
    assert (refused.status_code, refused.json()["code"]) == (429, "throttled")
    assert 0 < int(refused["Retry-After"]) <= 60
    assert api.get(STUDY + "releases/").status_code == 200
