import math
from dataclasses import dataclass

import pytest

from estimation.errors import InputError
from surveyapp.fieldwork.experts import moderating, values
from surveyapp.fieldwork.experts.meeting_trade_offs import Search
from surveyapp.fieldwork.experts.scale import freeze_scale, open_retest
from surveyapp.fieldwork.models import Answer, Respondent
from surveyapp.fieldwork.pages.common import own_address
from surveyapp.fieldwork.preview import start_preview
from surveyapp.studies.models import Sample
from tests.support.accessibility import NARROW, assert_accessible
from tests.support.studies import make_study, one_version, recruit, study_answers
from tests.support.visitor import Visitor

pytestmark = pytest.mark.django_db

MEETING = {"type": "meeting", "count": 2, "indicators": ["s7", "s2"]}
PLACEMENT = {"type": "placement", "count": 2, "common_core": ["s0"], "placed_by": 1}


@dataclass
class Panel:
    sample: Sample

    @classmethod
    def of(cls, *blocks):
        study = make_study(background=[], min_age=None, max_age=None, versions=one_version(*blocks))
        return cls(recruit(study, entry="invitation"))

    def link(self):
        return f"/s/pilot/i/{self.sample.invitations.create().token}/"

    def join(self):
        visitor = Visitor()
        visitor.open(self.link())
        visitor.submit()
        return visitor

    def state(self, key):
        return self.sample.study.states.get(key=key)

    def move(self, name, *keys):
        turn = moderating.meeting_of(self.sample).turn
        assert getattr(moderating, name)(self.sample, turn, *map(self.state, keys))

    def values(self, key):
        return list(values.latest_values(self.sample, self.state(key)).values())


@pytest.fixture
def panel():
    return Panel.of(MEETING, PLACEMENT)


@pytest.fixture
def person(panel):
    """At the first question about the first indicator."""
    panel.move("start")
    return panel.join()


def follow(visitor):
    return visitor.open(visitor.page.address.split("?")[0])


def settle(visitor, pto1):
    visitor.submit(answer="typed", persons=pto1)
    visitor.submit(answer="equal")
    return visitor.submit(answer="pto1")


def ratings():
    rows = Answer.objects.filter(kind="ratings").order_by("id")
    return list(rows.values_list("state__key", "question", "value", "round"))


@pytest.mark.parametrize("persons", [1003, 1042, 1190, 1777, 2600, 7000, 45_000, 600_000])
def test_ping_pong_ends_near_the_persons_own_number_within_nine_bids(persons):
    search, bids = Search(), []
    while search.found is None:
        bids.append(search.offer)
        search = search.after("a" if search.offer < persons else "b")
    assert len(set(bids)) == len(bids) <= 9
    assert 1000 / search.found == pytest.approx(1000 / persons, abs=0.025)


@pytest.mark.parametrize(("choice", "found"), [("a", math.inf), ("b", 1000)])
def test_never_changing_sides_reaches_an_end_of_the_scale(choice, found):
    search = Search()
    while search.found is None:
        search = search.after(choice)
    assert search.found == found


@pytest.mark.parametrize(("typed", "pto2"), [("1001", 1_001_000), ("1,500", 3000), ("5.000", 1250)])
def test_a_settled_value_is_exported_in_both_forms_as_in_the_reports_table(
    panel, person, typed, pto2
):
    person.submit(answer="typed", persons=typed)
    assert f"PTO2: {pto2:,}" in person.submit(answer="equal").text
    person.submit(answer="pto1")
    table = study_answers(panel.sample.study).tables["ratings"]
    assert table[["task", "panel", "round"]].to_numpy().tolist() == [
        ["pto1", "main", 1],
        ["pto2", "main", 1],
    ]
    assert table["value"].iloc[1] == pto2
    assert Answer.objects.filter(kind="").count() == 2


@pytest.mark.parametrize(("form", "row"), [("pto1", "pto2"), ("pto2", "pto1")])
def test_no_finite_number_is_stored_as_a_thousand_in_the_other_form(person, form, row):
    person.submit(answer="endless")
    person.submit(answer="endless")
    person.submit(answer=form)
    assert ratings() == [("s7", row, 1000, 1)]


@pytest.mark.parametrize(
    ("typed", "error"),
    [("999", "under 1,000"), ("-5", "under 1,000")]
    + [(text, "whole number") for text in ("", "1500.5", "inf", "9" * 5000)],
    ids=lambda text: text[:12],
)
def test_a_bad_number_gets_a_clear_error_and_stores_nothing(person, typed, error):
    assert error in person.submit(answer="typed", persons=typed).text
    assert not Answer.objects.exists()


def test_values_stay_private_until_revealed_and_both_rounds_are_kept(panel, person):
    other = panel.join()
    settle(other, 1250)
    assert "0.200" not in settle(person, 2000).text
    assert "0.200" not in person.open(f"{person.page.address}?indicator=1").text
    panel.move("reveal")
    assert "0.200" in follow(person).text
    person.submit(answer="typed", form="pto2", persons=4000)
    follow(other)
    other.submit(answer="keep")
    late = panel.join()
    assert "0.200" not in late.page.text
    settle(late, 10_000)
    assert panel.values("s7") == [{1: 0.8, 2: 0.8}, {1: 0.5, 2: pytest.approx(0.75)}, {1: 0.1}]
    progress = list(values.progress(panel.sample).values())
    assert sorted(progress) == [(True, False, "rank"), (True, True, "rank"), (True, True, "rank")]


def test_a_change_of_mind_within_a_round_leaves_one_value(person):
    settle(person, 2000)
    person.open(f"{person.page.address}?indicator=1")
    person.submit(answer="typed", form="pto1", persons=1000)
    assert ratings() == [("s7", "pto1", 1000, 1)]


def test_a_page_posted_twice_is_stored_once(person):
    page = person.page
    person.submit(page, answer="a")
    person.submit(page, answer="b")
    assert Answer.objects.get().choice == "a"


def test_answers_posted_after_the_moderator_moved_on_belong_to_what_was_shown(panel, person):
    panel.move("go_to", "s2")
    assert "Condition 2 of 2" in settle(person, 2000).text
    assert (panel.values("s7"), panel.values("s2")) == ([{1: 0.5}], [])


def test_nobody_can_turn_to_an_indicator_ahead_of_the_moderator(person):
    assert "Condition 1 of 2" in person.open(f"{person.page.address}?indicator=2").text


def test_a_latecomer_who_lapses_still_catches_up(panel):
    panel.move("go_to", "s2")
    late = panel.join()
    Respondent.objects.update(status="lapsed")
    assert "Conditions that you missed Disease 7" in settle(late, 1250).text
    late.open(f"{late.page.address}?indicator=1")
    assert "you missed" not in settle(late, 2000).text
    assert (panel.values("s7"), panel.values("s2")) == ([{1: 0.5}], [{1: 0.8}])


def test_closing_reconciles_the_orders_and_leads_to_both_written_rounds(panel, person):
    study = panel.sample.study
    settle(person, 2000)
    panel.move("go_to", "s2")
    follow(person)
    settle(person, 1250)
    panel.move("begin_closing")
    follow(person)
    person.submit(answer="2")
    person.submit(answer="40")
    assert "The orders differ" in person.submit(answer="60").text
    assert "under 1,000" in person.submit(**{"vas-2": "45", "pto1-1": "900"}).text
    assert "not both" in person.submit(**{"pto1-1": "3000", "pto2-1": "3000"}).text
    follow(person)
    assert "orders agree" in person.submit(**{"vas-2": "70"}).text
    person.submit(answer="finish", **{"pto1-1": "5000"})
    assert ratings()[4:] == [
        ("s2", "vas", 40, 1),
        ("s7", "vas", 60, 1),
        ("s2", "vas", 70, 3),
        ("s7", "pto1", 5000, 3),
        ("s7", "pto2", 1250, 3),
    ]
    assert [each.closing for each in values.progress(panel.sample).values()] == ["done"]
    panel.move("end")
    assert "come back to it for the written round" in follow(person).text
    freeze_scale(study)
    assert "A written round is open" in follow(person).text
    assert "Thank you" in person.finish().text
    open_retest(study)
    follow(person)
    person.finish()
    placed = Answer.objects.filter(kind="placements").order_by("id")
    assert list(placed.values_list("round", flat=True)) == [1, 1, 2]


@pytest.mark.parametrize("blocks", [[MEETING, PLACEMENT], [MEETING]])
def test_a_preview_needs_no_moderator_and_counts_for_nothing(blocks):
    panel = Panel.of(*blocks)
    visitor = Visitor()
    visitor.open(own_address(start_preview(panel.sample, "only", "en")))
    visitor.submit()
    for persons in (2000, 1250):
        settle(visitor, persons)
        visitor.submit(answer="keep")
    for answer in ("2", "80", "50", "finish"):
        visitor.submit(answer=answer)
    assert "You have finished" in visitor.finish().text
    assert panel.values("s7") == []


@pytest.mark.django_db(transaction=True)
def test_accessible_pages_follow_the_moderator_but_leave_a_form_alone(panel, browser, live_server):
    with browser.new_context(viewport=NARROW) as context:
        tab = context.new_page()

        def check(heading):
            tab.get_by_role("heading", name=heading).wait_for()
            assert_accessible(tab)

        def press(name):
            with tab.expect_navigation():
                tab.get_by_role("button", name=name).click()

        tab.goto(live_server.url + panel.join().page.address)
        check("Welcome")
        panel.move("start")
        check("PTO1")
        press("About equal")
        press("1,100")
        press("About equal")
        check("Settle on one value")
        press("Use my PTO1")
        panel.move("reveal")
        tab.get_by_role("heading", name="Keep or revise").wait_for()
        tab.get_by_label("How many people").fill("2500")
        panel.move("begin_closing")
        tab.get_by_role("link", name="Rejoin").wait_for()
        check("Keep or revise")
        press("Use this number")
        check("Rank")
        press("Disease 2")
        check("Where on the scale")
        for rating in ("80", "30"):
            tab.get_by_label("Or type").fill(rating)
            press("Next")
        check("Compare")
    assert panel.values("s7")[0][2] == 0.4


def test_a_value_settled_just_after_the_reveal_survives_its_revision(panel, person):
    person.submit(answer="typed", persons="4000")
    person.submit(answer="equal")
    panel.move("reveal")
    person.submit(answer="pto1")
    person.submit(answer="typed", form="pto1", persons="2500")
    assert panel.values("s7") == [{1: 0.25, 2: 0.4}]


def test_a_trade_off_under_way_can_be_finished_after_the_end(panel, person):
    person.submit(answer="typed", persons="4000")
    panel.move("end")
    person.submit(answer="equal")
    person.submit(answer="pto1")
    assert panel.values("s7") == [{1: 0.25}]


def test_no_meeting_reopens_once_the_scale_is_frozen(panel, person):
    settle(person, 2000)
    panel.move("go_to", "s2")
    follow(person)
    settle(person, 1250)
    panel.move("end")
    freeze_scale(panel.sample.study)
    with pytest.raises(InputError, match="scale is frozen"):
        panel.move("reopen")
