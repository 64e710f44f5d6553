import pytest

from surveyapp.fieldwork.preview import start_preview
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.latest import latest_fit
from surveyapp.results.refit import run_waiting
from surveyapp.studies.models import Study
from surveyapp.studies.states import state_infos
from tests.support.fits import bad_fit, good_fit
from tests.support.studies import make_study, one_version, recruit

PAGE = "/admin/studies/pilot/"


def press(client, action):
    return client.post(PAGE + "status/", {"action": action}, follow=True)


def test_a_visitor_is_sent_to_sign_in(client, study):
    assert client.get(PAGE)["Location"] == f"/admin/login/?next={PAGE}"


def test_an_empty_study_gives_its_link_and_the_next_step(owner):
    page = owner.get(PAGE).text
    assert 'value="http://testserver/s/pilot/"' in page
    assert "No weights yet" in page


def verdicts(client, slug):
    steps = client.get(f"/admin/studies/{slug}/").context["checklist"]
    return {step.tab: step.verdict for step in steps if step.verdict != "ready"}


def test_the_checklist_says_what_blocks_a_draft_and_what_deserves_a_look(owner, study):
    draft = make_study("draft", opened=False, versions=one_version({"type": "pair", "count": 5}))
    draft.memberships.create(user=study.memberships.get().user, role="owner")
    recruit(draft, languages=["nl"])
    assert verdicts(owner, "draft") == {
        "samples": "blocked",
        "questionnaire": "look",
        "analysis": "look",
    }
    assert "Method phe needs phe answers" in owner.get("/admin/studies/draft/").text
    recruit(draft)
    start_preview(draft.samples.get(), "only", "en")
    assert verdicts(owner, "draft") == {"analysis": "look"}


def test_a_failed_fit_is_reported_and_simulated_results_are_marked(owner, study):
    good_fit(study, simulated=True)
    bad_fit(study, "failed", "The reason.")
    page = owner.get(PAGE).text
    assert "The reason." in page
    assert "0 simulated respondents" in page


def test_a_rehearsal_is_fitted_and_then_leaves_nothing_behind(owner, study):
    real = study.respondents.create(sample=study.samples.get())
    owner.post(PAGE + "rehearsal/", {"respondents": 60})
    run_waiting()
    assert latest_fit(study).simulated
    assert latest_fit(study).respondents == 60
    owner.post(PAGE + "rehearsal/", {"remove": ""})
    assert list(study.respondents.all()) == [real]
    assert [rows.count() for rows in (study.answers, study.fits, study.snapshots)] == [0, 0, 0]


def test_too_large_a_rehearsal_is_refused(owner, study):
    assert "equal to 5000" in owner.post(PAGE + "rehearsal/", {"respondents": 5001}).text
    assert not study.respondents.exists()


def test_a_next_wave_has_the_design_and_team_but_no_respondents(sign_in, study):
    sign_in("analyst")
    client = sign_in("coordinator")
    study.states.filter(key="s1").update(variant_of=study.states.get(key="s0"))
    study.translations.create(language="nl", source="Yes", text="Jawel")
    recruit(study, target=50, quotas=[{"answers": {"sex": ["male"]}, "places": 20}])
    simulate(study, 5)
    client.post(PAGE + "clone/", {"title": "Wave 2", "slug": "wave-2"})
    wave = Study.objects.get(slug="wave-2")
    assert (wave.title, wave.status, wave.protocol) == ("Wave 2", "draft", study.protocol)
    assert state_infos(wave) == state_infos(study)
    assert wave.states.get(key="s1").variant_of.study == wave
    assert wave.translations.get().text == "Jawel"
    assert wave.samples.get(status="draft").recruitment == study.samples.get().recruitment
    roles = dict(wave.memberships.values_list("user__username", "role"))
    assert roles == {"analyst": "analyst", "coordinator": "owner"}
    assert not wave.respondents.exists()
    assert "already exists" in client.post(PAGE + "clone/", {"title": "x", "slug": "wave-2"}).text


def test_changes_are_logged_once_with_who_made_them(owner, study):
    study.audit_entries.all().delete()
    owner.post(PAGE + "title/", {"title": "Better"})
    press(owner, "pause")
    for _ in range(2):
        owner.post(PAGE + "questionnaire/consent/", {"consent": "Do you agree?"})
    assert list(study.audit_entries.values_list("username", "summary")) == [
        ("owner", "Changed the consent text."),
        ("owner", "Paused the study."),
        ("owner", "Changed the title from “pilot” to “Better”."),
    ]


def test_a_coordinator_pauses_closes_and_reopens(sign_in, study):
    client = sign_in("coordinator")
    for action, status in [("pause", "paused"), ("close", "closed"), ("open", "open")]:
        press(client, action)
        study.refresh_from_db()
        assert study.status == status


def test_a_change_that_is_refused_gives_its_reason(owner):
    press(owner, "close")
    assert "cannot be paused" in press(owner, "pause").text


@pytest.mark.parametrize(("role", "status"), [("analyst", 403), ("interviewer", 403), (None, 404)])
def test_others_cannot_change_the_status(sign_in, study, role, status):
    client = sign_in(role)
    assert "Close study" not in client.get(PAGE).text
    assert press(client, "close").status_code == status
    study.refresh_from_db()
    assert study.status == "open"


def test_an_interviewer_sees_fieldwork_but_no_results(sign_in, study):
    fit, client = good_fit(study), sign_in("interviewer")
    page = client.get(PAGE).text
    assert "Fieldwork" in page
    assert "Disease 1" not in page
    assert client.get(f"{PAGE}weights/fits/{fit.pk}/weights.svg").status_code == 403


def test_a_member_of_one_study_sees_nothing_of_another(owner):
    fit = good_fit(make_study("secret"))
    home = owner.get("/admin/").text
    assert "pilot" in home
    assert "secret" not in home
    chart = f"weights/fits/{fit.pk}/weights.svg"
    for url in ("/admin/studies/secret/", f"/admin/studies/secret/{chart}", PAGE + chart):
        assert owner.get(url).status_code == 404


def test_only_accounts_have_raw_admin_pages():
    from django.contrib import admin

    assert {model.__name__ for model in admin.site._registry} == {"User", "Group"}
