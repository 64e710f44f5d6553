from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import fit_now
from tests.support.fits import good_fit
from tests.support.studies import make_study

PAGE = "/admin/studies/pilot/"


def test_a_coordinator_releases_and_compares_but_only_an_owner_publishes(sign_in, study):
    client = sign_in("coordinator")
    assert "No releases yet" in client.get(PAGE + "releases/").text
    assert "Nothing to compare yet" in client.get(PAGE + "compare/").text
    change_protocol(study, analysis={"draws": 10})
    simulate(study, 30)
    form = {"fit": fit_now(study)[0].pk, "version": "first wave", "authors": "<b>Group</b>"}
    assert "cannot be a version" in client.post(PAGE + "releases/new/", form).text
    page = client.post(PAGE + "releases/new/", form | {"version": "1"}, follow=True).text
    assert "&lt;b&gt;Group" in page
    release = f"{PAGE}releases/{study.releases.get().pk}/"
    assert client.get(release + "bundle.zip").content.startswith(b"PK")

    same = {"a": "pilot/releases/1"}
    assert client.get(PAGE + "compare/", same).context["found"]["mean_absolute_difference"] == 0
    assert "simulated data" in client.get(PAGE + "compare/chart/", same).text
    assert "No state has a weight in both" in client.get(PAGE + "compare/").text

    assert client.post(release + "access/", {"access": "all"}).status_code == 403
    sign_in("owner").post(release + "access/", {"access": "results"})
    assert study.releases.get().access == "results"


def test_another_studys_fit_is_neither_compared_nor_released(owner, study):
    good_fit(study)
    other = good_fit(make_study("other"))
    assert "none that you may see" in owner.get(PAGE + "compare/", {"a": "other"}).text
    assert owner.get(PAGE + "compare/chart/", {"a": f"other/fits/{other.pk}"}).status_code == 404
    assert "valid choice" in owner.post(PAGE + "releases/new/", {"fit": other.pk}).text
