import pytest

from estimation.errors import InputError
from surveyapp.fieldwork.experts import moderating
from surveyapp.fieldwork.experts.models import Scale
from surveyapp.fieldwork.models import Respondent
from tests.support.studies import make_study, one_version
from tests.support.visitor import at_once

pytestmark = pytest.mark.django_db

TAB = "/admin/studies/pilot/panels/"
BLOCKS = (
    {"type": "meeting", "count": 3, "indicators": ["s7", "s2", "s4"]},
    {"type": "placement", "count": 3, "common_core": ["s0"]},
)


@pytest.fixture
def study(db):
    return make_study(entry="invitation", versions=one_version(*BLOCKS))


@pytest.fixture
def panel(study):
    return study.samples.get()


def where(panel):
    meeting = moderating.meeting_of(panel)
    return meeting.stage, meeting.indicator and meeting.indicator.key


def press(client, panel, move, turn=None):
    turn = moderating.meeting_of(panel).turn if turn is None else turn
    return client.post(f"{TAB}{panel.pk}/move/", {"move": move, "turn": turn}, follow=True)


def seat(panel, name, *pto1, key="s7"):
    """A panellist who gave these PTO1 answers, one a round."""
    study = panel.study
    invitation = panel.invitations.create(name=name)
    person = Respondent.objects.create(
        study=study, sample=panel, invitation=invitation, status="active", version="only"
    )
    for round, value in enumerate(pto1, 1):
        rating = {"question": "pto1", "kind": "ratings", "value": value, "round": round}
        person.answers.create(
            study=study, position=round, state=study.states.get(key=key), **rating
        )


def test_a_meeting_goes_forwards_and_back_and_remembers_what_was_revealed(owner, panel):
    for move, expected in [
        ("start", ("indicators", "s7")),
        ("reveal", ("indicators", "s7")),
        ("to:s4", ("indicators", "s4")),
        ("closing", ("closing", None)),
        ("end", ("ended", None)),
        ("to:s2", ("ended", None)),
        ("reopen", ("closing", None)),
        ("to:s0", ("closing", None)),
        ("to:s7", ("indicators", "s7")),
    ]:
        page = press(owner, panel, move)
        assert where(panel) == expected
    assert page.context["revealed"]
    assert not press(owner, panel, "to:s4").context["revealed"]


def test_a_click_on_an_outdated_console_reveals_nothing(owner, panel):
    press(owner, panel, "start")
    press(owner, panel, "to:s2", turn=1)
    assert "already moved on" in press(owner, panel, "reveal", turn=1).text
    assert moderating.meeting_of(panel).revealed == []
    assert "Choose one of" in press(owner, panel, "reveal", turn="x").text


@pytest.mark.django_db(transaction=True)
def test_of_moderators_who_click_together_one_moves_the_meeting(panel):
    moved = at_once(lambda turn: moderating.start(panel, turn), [0] * 4)
    assert sorted(moved) == [False, False, False, True]
    assert moderating.meeting_of(panel).turn == 1


def test_values_reach_neither_console_nor_projector_before_the_reveal(owner, panel):
    seat(panel, "A <b>", 1600)
    seat(panel, "B", 8000, 5000)
    seat(panel, "C")
    panel.invitations.create(name="D")
    press(owner, panel, "start")
    pages = [f"{TAB}{panel.pk}/{end}" for end in ("", "?part", "projector/", "projector/?part")]
    for page in pages:
        text = owner.get(page).text
        assert "2 of 3" in text
        assert not any(value in text for value in ("0.375", "37.5", "0.875", "87.5"))
    assert owner.get(TAB + "written/").context["steps"] == []
    press(owner, panel, "reveal")
    for page in pages:
        text = owner.get(page).text
        # 1 - 1000/1600, 1 - 1000/8000 revised to 1 - 1000/5000, and the first round's mean.
        assert all(shown in text for shown in ("0.375", "0.875", "→ 0.800", "0.625", "A &lt;b&gt;"))


def test_panellists_are_added_once_however_the_list_is_pasted(owner, panel):
    people = "One\r\n\r\nTwo, Dr, two@example.org\nThree\tthree@example.org\nFour <4@example.org>"
    for _ in range(2):
        page = owner.post(f"{TAB}{panel.pk}/members/", {"people": people}, follow=True)
    assert list(panel.invitations.values_list("name", "email")) == [
        ("One", ""),
        ("Two, Dr", "two@example.org"),
        ("Three", "three@example.org"),
        ("Four", "4@example.org"),
    ]
    assert "Already listed: One" in page.text
    assert all(each.token in page.text for each in panel.invitations.all())


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("two@example.org", "Line 2: start with"),
        ("Two, two@", "Line 2: write the name first"),
        ("x" * 101, "up to 100 characters"),
        ("\n".join(map(str, range(100))), "at most 100 members"),
    ],
    ids=["no name", "half an address", "a long name", "too many"],
)
def test_a_bad_list_adds_nobody(owner, panel, line, reason):
    page = owner.post(f"{TAB}{panel.pk}/members/", {"people": f"One\n{line}"})
    assert reason in page.text
    assert not panel.invitations.exists()


def test_only_an_unused_link_can_be_removed(owner, panel):
    seat(panel, "Present")
    absent = panel.invitations.create(name="Absent")
    owner.post(f"{TAB}{panel.pk}/members/remove/", {"invitation": absent.pk})
    with pytest.raises(InputError, match="has not used their link"):
        moderating.remove_panellist(panel, panel.invitations.get().pk)


def test_a_scale_with_an_unvalued_indicator_is_not_frozen(owner, panel):
    seat(panel, "A", 2000)
    assert "cannot be frozen" in owner.post(TAB + "written/freeze/", follow=True).text
    assert "Freeze the scale first" in owner.post(TAB + "written/retest/", follow=True).text
    assert not Scale.objects.exists()


@pytest.mark.parametrize("role", ["analyst", "interviewer"])
def test_only_owners_and_coordinators_moderate(sign_in, panel, role):
    client = sign_in(role)
    for end in ("", "written/", f"{panel.pk}/", f"{panel.pk}/projector/", f"{panel.pk}/members/"):
        assert client.get(TAB + end).status_code == 403
    for end in ("written/freeze/", "written/retest/", f"{panel.pk}/move/"):
        assert client.post(TAB + end, {"move": "start", "turn": 0}).status_code == 403


def test_panels_and_interviews_are_tabs_only_where_the_protocol_has_them(study, admin_client):
    make_study("plain")
    make_study("led", interviewer_led=True)
    for slug, expected in (("pilot", {"Panels"}), ("plain", set()), ("led", {"Interviews"})):
        tabs = admin_client.get(f"/admin/studies/{slug}/quality/").context["navigation"]["areas"]
        assert {tab.label for tab in tabs} & {"Panels", "Interviews"} == expected
    assert admin_client.get("/admin/studies/plain/panels/").status_code == 404
    assert "/plain/interviews/" in admin_client.get("/admin/studies/plain/samples/").text
