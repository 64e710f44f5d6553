import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from surveyapp.fieldwork import decisions
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.models import Decision, Invitation
from surveyapp.fieldwork.quality import review
from surveyapp.fieldwork.simulator import simulate
from surveyapp.fieldwork.withdrawal import erase
from surveyapp.results.exporting import export_study
from surveyapp.results.latest import latest_fit
from surveyapp.results.paper_methods import methods_paragraph
from surveyapp.results.refit import refit_due
from tests.results.stored import add_pair, add_person, set_analysis
from tests.support.studies import make_study


def address(name="", *arguments):
    return reverse(f"admin:quality{name}", args=["pilot", *arguments])


def decide(client, person, action, reason=""):
    return client.post(address("_decide", person.pk), {"action": action, "reason": reason})


def flagged(study, code, *names, **fields):
    person = add_person(study, code=code, **fields)
    for name in names:
        person.flags.create(name=name, reason=name)
    return person


def refitted(study):
    refit_due()
    fit = latest_fit(study)
    return fit, {row["state"]: row["weight"] for row in fit.result["weights"]}


@pytest.fixture
def one_sided(study):
    """Someone who always calls the worst state the healthier, beside 40 who answer in earnest."""
    set_analysis(study, draws=0, methods=["loess"])
    simulate(study, 40)
    study.respondents.update(source="survey")
    person = add_person(study, code="contrary")
    for _ in range(10):
        add_pair(person, "s9", "s0", seconds=9)
    return person


def test_saving_settings_judges_people_again_and_shows_their_reasons(owner, study):
    person = add_person(study, code="<b>slow</b>")
    for choice in "aabab":
        add_pair(person, choice=choice, seconds=3)
    assert "Nobody has been flagged" in owner.get(address()).text
    form = {"exclude": ["rushing"], "rushed_seconds": "4"}
    page = owner.post(address("_settings"), form, follow=True)
    listed = owner.get(address("_review")).text
    assert "Answered 5 of 5 pairs in under 4 s" in listed
    assert "&lt;b&gt;slow" in listed
    assert [(f["total"], f["excludes"]) for f in page.context["flags"][:2]] == [
        (1, True),
        (0, False),
    ]


@pytest.mark.parametrize("seconds", ["", "nan", "0", "61"])
def test_a_bad_time_limit_changes_nothing(owner, study, seconds):
    reply = owner.post(address("_settings"), {"exclude": ["rushing"], "rushed_seconds": seconds})
    study.refresh_from_db()
    assert (reply.status_code, study.protocol.quality.exclude) == (400, [])


def test_the_check_pair_changes_only_in_versions_that_nobody_has_been_given(owner, study):
    add_person(study, version="chronic")
    for action, first in (("add", "check"), ("drop", "pair")):
        owner.post(address("_check"), {"action": action})
        study.refresh_from_db()
        assert [v.blocks[0].type for v in study.protocol.versions] == ["pair", first, first]


def test_an_analyst_may_look_but_not_change(sign_in):
    analyst = sign_in("analyst")
    assert analyst.get(address()).status_code == 200
    assert {analyst.post(address(name)).status_code for name in ("_settings", "_check")} == {403}


def test_excluding_changes_the_weights_and_restoring_brings_them_back(
    owner, study, one_sided, tmp_path
):
    answers = list(study.answers.order_by("pk").values())
    fit, before = refitted(study)
    assert fit.respondents == 41

    decide(owner, one_sided, "exclude", "Did not read")
    fit, without = refitted(study)
    assert (fit.respondents, fit.account["samples"][0]["analysed"]) == (40, 40)
    assert without["s9"] > before["s9"]
    assert "We excluded 1 respondent (on review: 1)." in methods_paragraph(fit)
    assert "excluded 1 respondent on review" in " ".join(export_study(study, tmp_path).notes)
    assert "contrary" not in (tmp_path / "pairs.csv").read_text()

    decide(owner, one_sided, "restore")
    fit, after = refitted(study)
    assert (fit.respondents, after) == (41, before)
    assert "review" not in methods_paragraph(fit)
    assert list(study.answers.order_by("pk").values()) == answers
    assert list(study.audit_entries.values_list("username", "summary")[:2]) == [
        ("owner", f"{verb} respondent no. {one_sided.pk} on review.")
        for verb in ("Kept", "Excluded")
    ]


def test_a_decision_stands_over_a_flag_until_it_is_handed_back(owner, study, one_sided):
    change_protocol(study, quality={"exclude": ["one_sided"]})
    fit, by_rules = refitted(study)
    assert fit.respondents == 40

    decide(owner, one_sided, "restore")
    one_sided.flags.all().delete()
    review(study.respondents.all(), study.protocol.quality)
    fit, _ = refitted(study)
    assert fit.respondents == 41
    assert "On review, we kept 1 respondent who met a rule" in methods_paragraph(fit)

    decide(owner, one_sided, "exclude", "Looked again")
    assert refitted(study)[0].left_out_by_label() == {"On review": 1}

    decide(owner, one_sided, "rules")
    fit, weights = refitted(study)
    assert (fit.left_out_by_label(), weights) == ({"One-sided answers": 1}, by_rules)


@pytest.mark.parametrize(
    ("action", "reason"), [("exclude", " "), ("exclude", "x" * 501), ("exclude", "\0"), ("", "x")]
)
def test_a_bad_decision_stores_nothing(owner, study, action, reason):
    assert decide(owner, add_person(study), action, reason).status_code == 400
    assert not Decision.objects.exists()


@pytest.mark.parametrize(
    ("role", "looks", "decides"),
    [("coordinator", 200, 302), ("analyst", 200, 403), ("interviewer", 403, 403)],
)
def test_who_may_look_and_who_may_decide(sign_in, study, role, looks, decides):
    client, person = sign_in(role), add_person(study)
    page = client.get(address("_respondent", person.pk))
    assert (page.status_code, 'value="exclude"' in page.text) == (looks, decides == 302)
    assert decide(client, person, "exclude", "A reason").status_code == decides
    assert Decision.objects.exists() == (decides == 302)


def test_another_studys_respondent_and_a_preview_are_not_found(owner, study):
    for person in (add_person(make_study("other")), add_person(study, source="preview")):
        assert owner.get(address("_respondent", person.pk)).status_code == 404
        assert decide(owner, person, "exclude", "A reason").status_code == 404
        assert not owner.get(address("_review"), {"code": person.code}).context["people"]


def test_a_respondents_page_shows_answers_and_nothing_that_identifies(owner, study):
    invitation = Invitation.objects.create(sample=study.samples.get(), email="secret@example.org")
    person = flagged(study, "p", "rushing", panel_id="secret", token="secret")
    study.respondents.update(invitation=invitation)
    add_pair(person, "s2", "s7", choice="b", seconds=1.26)
    add_pair(person, question="phe", kind="phe", choice="cases", offer=5000)
    person.answers.filter(kind="phe").update(second_state=None)
    decisions.exclude(person, "<i>why</i>")
    page = owner.get(address("_respondent", person.pk)).text
    for shown in ("Disease 7</bdi> <span", ">1.3<", "5,000 cases, not 1,000 deaths", "&lt;i&gt;"):
        assert shown in page
    for text in (page, owner.get(address("_review")).text):
        assert "secret" not in text
        assert invitation.token not in text


def test_erasure_removes_the_reason_and_bars_another(owner, study):
    person = add_person(study, panel_id="p-1")
    decide(owner, person, "exclude", "Private matter")
    erase(study, "p-1")
    assert decide(owner, person, "exclude", "Private matter").status_code == 400
    assert not Decision.objects.exists()
    assert not study.audit_entries.filter(summary__contains="Private").exists()


def test_flags_are_counted_and_filtered_by_sample_interviewer_and_standing(owner, study):
    change_protocol(study, quality={"exclude": ["rushing"]})
    led = study.interviewers.create(name="First")
    flagged(study, "both", "rushing", "one_sided", interviewer=led)
    decisions.restore(flagged(study, "spared", "rushing"))
    decisions.exclude(flagged(study, "dropped"), "A duplicate")
    flagged(study, "clean", interviewer=led)
    flagged(study, "far", "one_sided")
    north = study.samples.create(slug="north", name="North")
    study.respondents.filter(code="far").update(sample=north)

    context = owner.get(address()).context
    assert {
        group.name: (tally.people, tally.flags["rushing"], tally.flagged, tally.left_out)
        for group, tally in context["samples"] + context["interviewers"]
    } == {"Main sample": (4, 2, 2, 2), "North": (1, 0, 1, 0), "First": (2, 1, 1, 1)}

    def found(**filters):
        return {person.code for person in owner.get(address("_review"), filters).context["people"]}

    assert found() == {"both", "spared", "dropped", "far"}
    assert found(flag="rushing") == {"both", "spared"}
    assert found(sample=north.pk) == {"far"}
    assert found(interviewer=led.pk) == {"both"}
    assert found(standing="left_out") == {"both", "dropped"}
    assert found(standing="kept") == {"spared", "far"}
    assert found(standing="reviewed") == {"spared", "dropped"}
    assert found(code=" CLE ") == {"clean"}
    assert found(code="%") == found(code="\0") == found(sample="x") == set()


def test_the_list_is_paged_and_more_people_take_no_more_queries(owner, study):
    person = flagged(study, "first", "rushing")

    def queries():
        add_pair(person)
        with CaptureQueriesContext(connection) as made:
            for page in (address(), address("_review"), address("_respondent", person.pk)):
                owner.get(page)
        return len(made)

    few = queries()
    for number in range(50):
        led = study.interviewers.create(name=str(number))
        decisions.restore(flagged(study, str(number), "rushing", interviewer=led))
    assert queries() <= few
    assert list(owner.get(address("_review"), {"page": 2}).context["people"]) == [person]
