import pytest

from tests.support.fits import bad_fit, good_fit, row
from tests.support.studies import make_study

PAGE = "/admin/studies/pilot/"


def press(client, action):
    return client.post(PAGE + "status/", {"action": action}, follow=True)


def test_a_visitor_is_sent_to_sign_in(client, study):
    assert client.get(PAGE)["Location"] == f"/admin/login/?next={PAGE}"


def test_an_empty_study_gives_its_link_and_the_next_step(owner):
    page = owner.get(PAGE).text
    assert 'value="http://testserver/s/pilot/"' in page
    assert "No weights yet" in page
    assert "the study’s own file" in page  # noqa: RUF001


def test_version_shares_are_of_those_who_completed(owner, study):
    first, second, _ = (version.name for version in study.protocol.versions)
    for version in (first, first, first, second):
        study.respondents.create(sample=study.samples.get(), status="completed", version=version)
    study.respondents.create(sample=study.samples.get(), status="active", version=second)
    response = owner.get(PAGE)
    assert [version.percent for version in response.context["versions"]] == [75, 25, 0]
    assert "75.0%" in response.text


def test_simulated_shares_are_shown_only_until_real_people_start(owner, study):
    first, second, _ = (version.name for version in study.protocol.versions)
    done = {"sample": study.samples.get(), "status": "completed"}
    study.respondents.create(source="simulated", version=first, **done)
    assert [version.percent for version in owner.get(PAGE).context["versions"]] == [100, 0, 0]
    study.respondents.create(version=second, **done)
    assert [version.percent for version in owner.get(PAGE).context["versions"]] == [0, 100, 0]


def test_weights_are_listed_by_name_with_the_most_severe_first(owner, study):
    good_fit(study)
    page = owner.get(PAGE).text
    expected = ["Few anchors.", "Disease 1", "0.250 to 0.750", "Disease 0", "Never compared."]
    assert sorted(expected, key=page.index) == expected
    assert "Simulated" not in page


def test_simulated_results_carry_a_banner_and_so_does_their_chart(owner, study):
    fit = good_fit(study, simulated=True)
    assert "Simulated results." in owner.get(PAGE).text
    assert "Simulated data" in owner.get(f"{PAGE}fits/{fit.pk}/weights.svg").text


@pytest.mark.parametrize(
    ("status", "heading"), [("failed", "The latest fit failed."), ("too_few", "Too few answers.")]
)
def test_a_setback_is_explained_above_the_last_good_weights(owner, study, status, heading):
    good_fit(study)
    bad_fit(study, status, "The reason.")
    bad_fit(study, "queued")
    page = owner.get(PAGE).text
    assert page.index(heading) < page.index("The reason.") < page.index("0.250 to 0.750")


def test_scores_alone_get_a_table_and_no_chart(owner, study):
    fit = good_fit(study, rows=[row("s0", None, 1.25)])
    page = owner.get(PAGE).text
    assert "1.25" in page
    assert "weights.svg" not in page
    assert owner.get(f"{PAGE}fits/{fit.pk}/weights.svg").status_code == 404


def test_a_states_name_stays_text(owner, study):
    fit = good_fit(study)
    study.states.filter(key="s0").update(name="<script>x</script>")
    for url in (PAGE, f"{PAGE}fits/{fit.pk}/weights.svg"):
        assert "&lt;script&gt;x" in owner.get(url).text


def test_a_chart_is_sent_again_only_when_it_has_changed(owner, study):
    url = f"{PAGE}fits/{good_fit(study).pk}/overview.svg"
    known = {"If-None-Match": owner.get(url)["ETag"]}
    assert owner.get(url, headers=known).status_code == 304
    study.states.filter(key="s0").update(name="Renamed")
    assert "Renamed" in owner.get(url, headers=known).text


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
    assert client.get(f"{PAGE}fits/{fit.pk}/weights.svg").status_code == 403


def test_a_member_of_one_study_sees_nothing_of_another(owner):
    fit = good_fit(make_study("secret"))
    home = owner.get("/admin/").text
    assert "pilot" in home
    assert "secret" not in home
    chart = f"fits/{fit.pk}/weights.svg"
    for url in ("/admin/studies/secret/", f"/admin/studies/secret/{chart}", PAGE + chart):
        assert owner.get(url).status_code == 404


def test_only_accounts_have_raw_admin_pages():
    from django.contrib import admin

    assert {model.__name__ for model in admin.site._registry} == {"User", "Group"}
