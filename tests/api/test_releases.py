import pytest

from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import fit_now

STUDY = "/api/v1/studies/pilot/"
RELEASE = STUDY + "releases/1.0/"
RESULTS = [RELEASE, RELEASE + "draws/", RELEASE + "states/", STUDY + "weights/?release=1.0"]
PRIVATE = [STUDY, STUDY + "weights/", STUDY + "fits/", STUDY + "releases/2.0/"]


@pytest.fixture
def fit(study):
    change_protocol(study, analysis={"draws": 10})
    simulate(study, 30)
    return fit_now(study)[0]


def send(call, path, **body):
    return call(path, body, content_type="application/json")


def statuses(client, paths):
    return {client.get(path).status_code for path in paths}


def test_nothing_is_public_until_an_owner_publishes_and_then_only_that(client, api_as, fit):
    owner, coordinator, outsider = map(api_as, ("owner", "coordinator", None))
    assert send(api_as("analyst").post, STUDY + "releases/", fit=fit.pk).status_code == 403
    for version in ("1.0", "2.0"):
        made = send(coordinator.post, STUDY + "releases/", fit=fit.pk, version=version)
        assert (made.status_code, made.json()["access"]) == (201, "team")
    everything = [*RESULTS, *PRIVATE, RELEASE + "bundle/", STUDY + "releases/"]
    assert statuses(client, [*everything, "/api/v1/studies/none/releases/"]) == {401}
    assert statuses(outsider, everything) == {404}
    assert statuses(api_as("interviewer"), RESULTS) == {403}

    assert send(coordinator.patch, RELEASE, access="all").status_code == 403
    send(owner.patch, RELEASE, access="results")
    assert statuses(client, RESULTS) == statuses(outsider, RESULTS) == {200}
    assert statuses(client, [*PRIVATE, RELEASE + "bundle/"]) == {401}
    assert [each["version"] for each in client.get(STUDY + "releases/").json()["results"]] == [
        "1.0"
    ]

    send(owner.patch, RELEASE, access="all")
    assert client.get(RELEASE + "bundle/").content.startswith(b"PK")
    send(owner.patch, RELEASE, access="team")
    assert statuses(client, everything) == {401}


def test_a_release_stays_put_while_the_study_moves_on(api_as, study, fit):
    owner = api_as("owner")
    send(owner.post, STUDY + "releases/", fit=fit.pk, version="1.0")
    before = [owner.get(path).content for path in RESULTS]
    simulate(study, 30)
    study.states.update(name="Renamed")
    fit_now(study)
    assert send(owner.patch, RELEASE, access="team", note="x").json()["code"] == "bad_parameter"
    assert owner.delete(RELEASE).status_code == 405
    again = send(owner.post, STUDY + "releases/", fit=fit.pk, version="1.0")
    assert (again.status_code, again.json()["code"]) == (409, "refused")
    assert [owner.get(path).content for path in RESULTS] == before
    assert owner.get(STUDY + "weights/").json()["provenance"]["respondents"] == 60
    assert owner.get(STUDY + "weights/?release=1.0&method=phe").status_code == 400
