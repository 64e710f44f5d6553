from django.contrib.auth.models import User

from tests.support.studies import make_study


def test_the_list_holds_only_the_owners_studies(api):
    make_study("other")
    body = api.get("/api/v1/studies/").json()
    assert list(body) == ["count", "next", "previous", "results"]
    assert [study["slug"] for study in body["results"]] == ["pilot"]


def test_the_list_comes_in_pages(api):
    make_study("second").memberships.create(user=User.objects.get(), role="owner")
    first = api.get("/api/v1/studies/?page_size=1").json()
    second = api.get(first["next"]).json()
    assert (first["count"], second["next"], second["results"][0]["slug"]) == (2, None, "second")


def test_a_study_gives_its_fieldwork_counts(api, study):
    sample = study.samples.get()
    for status in ("completed", "completed", "active", "screened_out"):
        study.respondents.create(
            sample=sample, status=status, version=study.protocol.versions[0].name
        )
    body = api.get("/api/v1/studies/pilot/").json()
    assert (body["status"], body["protocol"], body["states"]) == ("open", "europe-2015", 10)
    counts = body["fieldwork"]
    assert (counts["started"], counts["completed"], counts["in_progress"]) == (4, 2, 1)
    assert list(counts["versions"].values()) == [2, 0, 0]
    assert body["weights_url"] == "http://testserver/api/v1/studies/pilot/weights/"


def test_anothers_study_looks_like_one_that_does_not_exist(api_as):
    api = api_as(None)
    hidden, absent = api.get("/api/v1/studies/pilot/"), api.get("/api/v1/studies/absent/")
    assert (hidden.status_code, hidden.json()) == (404, absent.json())


def test_each_sample_has_counts_of_its_own(api, study):
    north = study.samples.create(slug="north", name="North")
    study.respondents.create(sample=north, status="poor_quality")
    body = api.get("/api/v1/studies/pilot/").json()
    counts = {sample["slug"]: sample["fieldwork"]["poor_quality"] for sample in body["samples"]}
    assert (counts, body["fieldwork"]["poor_quality"]) == ({"main": 0, "north": 1}, 1)
