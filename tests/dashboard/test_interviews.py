from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.test import Client

from estimation.errors import InputError
from surveyapp.fieldwork.models import Invitation, Respondent
from surveyapp.results.interviewers import work_of
from surveyapp.studies.members import add_member
from tests.support.fits import good_fit, row
from tests.support.studies import make_study, one_version, recruit, study_answers
from tests.support.visitor import Visitor

TAB = "/admin/studies/pilot/interviews/"
PASSWORD = "a long walk to the door"


@pytest.fixture
def study(db):
    return make_study(interviewer_led=True, versions=one_version({"type": "pair", "count": 4}))


def member(study, name, role="interviewer"):
    user = User.objects.create_user(name, is_staff=True)
    study.memberships.create(user=user, role=role)
    client = Client()
    client.force_login(user)
    return client


def press_start(client, ticket="", **changes):
    ticket = ticket or client.get(TAB).context["start"]["ticket"].value()
    form = {"sample": "main", "language": "en", "ticket": ticket}
    return client.post(TAB + "start/", form | changes)


def interview(client, **background):
    visitor = Visitor()
    visitor.start(press_start(client).url, **background)
    return visitor


def test_no_link_starts_an_interviewer_led_survey(study):
    invitation = Invitation.objects.create(sample=study.samples.get())
    for address in ("/s/pilot/", f"/s/pilot/i/{invitation.token}/", "/s/pilot/interview/typo/"):
        assert "Only an interviewer can start it" in Visitor().open(address).text
        assert Client().post(address, {"answer": "a"}).status_code == 403
    assert not Respondent.objects.exists()


def test_an_interview_needs_no_cookies_and_its_end_leads_to_the_next(study):
    client = member(study, "north")
    for _ in range(2):
        end = interview(client).finish()
        assert "hand the device back" in end.text
        assert f'href="{TAB}"' in end.html
    assert [(p.status, bool(p.consent)) for p in study.respondents.all()] == [
        ("completed", True)
    ] * 2


def test_a_double_click_starts_one_interview(study):
    client = member(study, "north")
    for address in [press_start(client, "same").url for _ in range(2)]:
        Visitor().start(address)
    assert study.respondents.count() == 1


def test_a_refusal_is_recorded_and_leads_back(study):
    visitor = Visitor()
    visitor.open(press_start(member(study, "north")).url)
    assert TAB in visitor.submit(answer="b").html
    assert study.respondents.get(interviewer__name="north").status == "no_consent"


def test_quotas_apply_to_interviews(study):
    recruit(study, target=1)
    client = member(study, "north")
    first, second = interview(client), interview(client)
    assert "Enough people" in second.page.text
    assert TAB in second.page.html
    first.finish()
    assert press_start(client).url == TAB
    assert "has reached its target" in client.get(TAB).text


def test_analysts_former_members_and_wrong_choices_start_nothing(study):
    assert press_start(member(study, "numbers", "analyst")).status_code == 403
    client = member(study, "north")
    for wrong in ({"language": "ko"}, {"sample": "none"}):
        assert press_start(client, **wrong).url == TAB
    address = press_start(client).url
    study.memberships.all().delete()
    assert Visitor().open(address).status == 403


def test_interviewers_see_and_resume_only_their_own(study):
    north, south = member(study, "north"), member(study, "south")
    address = interview(north).submit().address
    interview(south).finish()
    assert address in north.get(TAB).text
    assert "1 of 4 answered" in north.get(TAB).text
    assert "Question 2 of 4" in Visitor().open(address).text
    assert address not in south.get(TAB).text
    assert "north" not in south.get(TAB).text
    rows = member(study, "lead", "coordinator").get(TAB).context["rows"]
    assert [(w.name, w.completed, w.unfinished) for w, _ in rows] == [
        ("north", 0, 1),
        ("south", 1, 0),
    ]


def test_the_exported_interviewer_survives_renaming_deletion_and_a_namesake(study):
    client = member(study, "north")
    interview(client).finish()
    User.objects.update(username="renamed")
    interview(client).finish()
    User.objects.all().delete()
    interview(member(study, "north")).finish()
    pairs = study_answers(study).tables["pairs"]
    assert list(pairs["interviewer"]) == ["north"] * 8 + ["north (2)"] * 4


def test_an_interviewers_figures_match_a_worked_sum(study):
    client = member(study, "north")
    for _ in range(3):
        interview(client).finish()
    study.answers.all().delete()
    for person, minutes in zip(study.respondents.all(), (4, 6, 50), strict=True):
        person.finished_at = person.started_at + timedelta(minutes=minutes)
        person.save()
    person.flags.create(name="one_sided")
    person.flags.create(name="failed_check")
    states = {state.key: state for state in study.states.all()}
    pairs = [("s0", "s1", "a"), ("s1", "s0", "b"), ("s1", "s0", "a"), ("s0", "s5", "a")]
    rows = [
        {"kind": "pairs", "state": states[a], "second_state": states[b], "choice": choice}
        for a, b, choice in pairs
    ] + [
        {"kind": "ratings", "question": "vas", "state": states["s1"], "value": v} for v in (30, 60)
    ]
    for position, fields in enumerate(rows, 1):
        person.answers.create(study=study, position=position, **fields)
    good_fit(study, rows=[row("s0", 0.02, 1.5), row("s1", 0.5, -1.0)])
    (work,) = work_of(study, study.interviewers.all())
    assert (work.median_minutes, work.flagged, work.first_percent) == (6, 1, 75)
    assert (work.agreement_percent, work.mean_ratings) == (pytest.approx(200 / 3), {"vas": 45})


def test_an_interviewer_whom_the_owner_adds_can_sign_in(study):
    form = {"username": "north", "password": PASSWORD, "role": "interviewer"}
    member(study, "lead", "owner").post("/admin/studies/pilot/team/add/", form)
    client = Client()
    client.post("/admin/login/", form)
    assert "Start next interview" in client.get(TAB).text


@pytest.mark.parametrize(
    ("username", "password", "reason"),
    [
        ("north", "", "Give a password"),
        ("north", "abc", "too short"),
        ("two words", PASSWORD, "valid username"),
        ("lead", PASSWORD, "leave the password empty"),
        ("lead", "", "already a member"),
    ],
)
def test_a_member_who_cannot_be_added_changes_nothing(study, username, password, reason):
    member(study, "lead", "owner")
    with pytest.raises(InputError, match=reason):
        add_member(study, username, "interviewer", password)
    assert list(User.objects.values_list("username", "memberships__role")) == [("lead", "owner")]


def test_turning_the_mode_off_opens_the_public_link(study):
    assert member(study, "north").post(TAB + "mode/", {"led": "off"}).status_code == 403
    member(study, "lead", "owner").post(TAB + "mode/", {"led": "off"})
    assert Visitor().open("/s/pilot/").has_form
