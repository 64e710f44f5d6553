from collections import Counter
from random import Random

import pytest
from django.db import connection

from estimation.errors import InputError
from surveyapp.fieldwork.dealer import Dealer
from surveyapp.fieldwork.experts import written
from surveyapp.fieldwork.experts.models import Meeting, Scale
from surveyapp.fieldwork.experts.scale import freeze_scale, open_retest
from surveyapp.fieldwork.models import Answer, Respondent, new_token
from surveyapp.fieldwork.pages.common import own_address
from surveyapp.fieldwork.questions.placement import Placement
from surveyapp.fieldwork.withdrawal import withdraw
from surveyapp.studies.pool import Pool, PoolState
from tests.support.accessibility import NARROW, assert_accessible
from tests.support.studies import make_study, one_version, small_states
from tests.support.visitor import Visitor, at_once

pytestmark = pytest.mark.django_db


def panel_study(indicators=("s7", "s2"), core=("s0", "s9"), states=None, count=4):
    blocks = (
        {"type": "meeting", "count": len(indicators), "indicators": list(indicators)},
        {"type": "placement", "count": count, "common_core": list(core), "placed_by": 1},
    )
    return make_study(
        states=states, background=[], min_age=None, max_age=None, versions=one_version(*blocks)
    )


def member(study, sample=None, source="survey", **pto1):
    """Someone past the consent page, who gave these PTO1 answers at the meeting."""
    ids = dict(study.states.values_list("key", "pk"))
    person = Respondent.objects.create(
        study=study,
        sample=sample or study.samples.first(),
        source=source,
        token=new_token(),
        status="active",
        version="only",
        plan=[{"states": [ids[key]]} for key in study.protocol.versions[0].blocks[0].indicators],
        turn=1,
    )
    for position, (key, value) in enumerate(pto1.items(), start=1):
        rating = {"question": "pto1", "kind": "ratings", "value": value}
        person.answers.create(study=study, position=position, state_id=ids[key], **rating)
    return person


@pytest.fixture
def study():
    return panel_study()


@pytest.fixture
def person(study):
    """At the first placement, on a scale of s2 at 0.2 and s7 at 0.5."""
    person = member(study, s2=1250, s7=2000)
    freeze_scale(study)
    written.catch_up(person)
    return person


def answer(study, *keys):
    return ",".join(str(study.states.get(key=key).pk) for key in keys)


def dealt(person):
    person.refresh_from_db()
    return [item["states"][0] for item in person.plan if "scale" in item]


def deal_to(members, states):
    """States 0 to 15 are the indicators, and 16 to 21 the common core."""
    pool = Pool(tuple(PoolState(n, f"s{n}", n, "both", False) for n in range(states)))
    block = Placement(type="placement", count=30, common_core=[f"s{n}" for n in range(16, 22)])
    steps, counts, rng = [(n, n / 16) for n in range(16)], {}, Random(1)
    rounds = [block.first_round(Dealer(pool, counts, rng), steps, 1) for _ in range(members)]
    return [[item.states[0] for item in items] for items in rounds]


def test_38_members_place_the_core_and_every_other_state_about_six_times():
    hands = deal_to(38, states=175)
    assert {len(set(hand)) for hand in hands} == {30}
    times = Counter(state for hand in hands for state in hand)
    assert [times[state] for state in range(22)] == [0] * 16 + [38] * 6
    # 38 x 24 = 912 placements, six short of 153 x 6.
    assert Counter(times[state] for state in range(22, 175)) == {6: 147, 5: 6}
    assert len({hand.index(16) for hand in hands}) > 15


def test_a_few_states_are_placed_no_more_often_than_asked():
    times = Counter(state for hand in deal_to(10, states=25) for state in hand)
    assert times == dict.fromkeys(range(16, 22), 10) | dict.fromkeys(range(22, 25), 6)


def test_the_scale_is_the_mean_weight_of_real_panellists_and_freezes_once(study):
    member(study, s2=1250, s7=2000)  # weights 0.2 and 0.5
    member(study, s2=1000, s7=4000)  # 0 and 0.75
    member(study, source="preview", s2=9000, s7=1000)
    steps = freeze_scale(study).steps
    assert ",".join(str(id) for id, _ in steps) == answer(study, "full-health", "s2", "s7", "dead")
    assert [weight for _, weight in steps] == pytest.approx([0, 0.1, 0.625, 1])
    with pytest.raises(InputError, match="already frozen"):
        freeze_scale(study)


def test_freezing_is_refused_during_a_meeting_or_without_a_value(study):
    person = member(study, s2=1250)
    Meeting.objects.update_or_create(sample=person.sample, defaults={"stage": "closing"})
    with pytest.raises(InputError, match=r"under way.*no value.*Disease 7"):
        freeze_scale(study)
    with pytest.raises(InputError, match="Freeze the scale first"):
        open_retest(study)
    assert not Scale.objects.exists()
    assert not written.is_ready(person)


def test_absentees_and_other_panels_share_the_states_and_a_withdrawal_returns_them(study, person):
    other = study.samples.create(slug="second", name="Second")
    people = [person, member(study, other), member(study, other)]
    for one in people:
        written.catch_up(one)
    assert sorted(Counter(s for one in people for s in dealt(one)).values()) == [1] * 6 + [3] * 2
    returned = dealt(people[1])
    withdraw(people[1])
    written.catch_up(newcomer := member(study))
    assert sorted(dealt(newcomer)) == sorted(returned)


def test_a_placement_is_stored_once_and_only_between_neighbours(study, person):
    visitor = Visitor()
    page = visitor.open(own_address(person))
    assert "Question 1 of 4" in page.text
    assert "not neighbours" in visitor.submit(answer=answer(study, "s2", "dead")).text
    for bad in ("", "1", "a,b", answer(study, "s0", "s2")):
        assert "choose a place" in visitor.submit(answer=bad).text
    for _ in range(2):
        visitor.submit(page, answer=answer(study, "s7", "s2"))
    row = Answer.objects.get(kind="placements")
    assert (row.second_state.key, row.third_state.key, row.round) == ("s2", "s7", 1)


def test_a_panellist_stays_complete_while_the_same_link_gives_the_retest(study, person):
    visitor = Visitor()
    visitor.open(own_address(person))
    visitor.finish()
    open_retest(study)
    visitor.open(own_address(person))
    assert len(dealt(person)) == 4  # a GET deals nothing
    assert "Question 1 of 2" in visitor.submit().text
    visitor.submit()
    person.refresh_from_db()
    assert person.status == "completed"
    progress = written.written_progress(study)
    assert (progress.finished, progress.retest_started, progress.retest_finished) == (1, 1, 0)
    assert (progress.states, progress.states_done) == (6, 2)
    assert not visitor.submit().has_form
    assert sorted(person.answers.filter(round=2).values_list("state__key", flat=True)) == [
        "s0",
        "s9",
    ]
    assert written.written_progress(study).retest_finished == 1


def test_a_preview_uses_reference_weights_before_any_scale_is_frozen(study):
    preview = member(study, source="preview")
    Respondent.objects.update(position=2)
    written.catch_up(preview)
    assert "0.03 Disease 2" in Visitor().open(own_address(preview)).text


@pytest.mark.django_db(transaction=True)
def test_requests_at_the_same_moment_deal_each_person_once_and_in_balance(study, person):
    if connection.vendor == "sqlite" and connection.is_in_memory_db():
        pytest.skip("Threads cannot wait for a database in memory")
    people = [member(study), member(study)]

    def ask(pk):
        try:
            written.catch_up(Respondent.objects.get(pk=pk))
        finally:
            connection.close()

    at_once(ask, [one.pk for one in people] * 2)
    times = Counter(state for one in [person, *people] for state in dealt(one))
    assert sorted(times.values()) == [1] * 6 + [3] * 2


@pytest.mark.django_db(transaction=True)
def test_a_scale_of_sixteen_is_accessible_on_a_phone_and_takes_one_tap(browser, live_server):
    keys = [f"s{n}" for n in range(16)]
    study = panel_study(keys, ["s16"], small_states(20))
    person = member(study, **{key: 1010 + 20 * n**2 for n, key in enumerate(keys)})
    freeze_scale(study)
    written.catch_up(person)
    with browser.new_context(viewport=NARROW) as context:
        tab = context.new_page()
        tab.goto(live_server.url + own_address(person))
        assert tab.get_by_role("radio").count() == 18 + 17
        tab.get_by_label("Disease 3 / Disease 4").check()
        assert_accessible(tab)
        with tab.expect_navigation():
            tab.get_by_role("button").click()
    row = Answer.objects.get(kind="placements")
    assert (row.second_state.key, row.third_state.key) == ("s3", "s4")
