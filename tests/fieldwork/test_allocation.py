from collections import Counter
from datetime import timedelta
from random import Random

import pytest
from django.utils import timezone

from surveyapp.fieldwork.allocation import deal
from surveyapp.fieldwork.dealer import Dealer
from surveyapp.fieldwork.models import Answer, Ledger, Respondent, Status
from surveyapp.fieldwork.progress.counts import fieldwork_counts
from surveyapp.fieldwork.simulator import simulate
from surveyapp.studies.pool import Pool, PoolState
from surveyapp.studies.protocol_files import load_protocol
from tests.support.visitor import Visitor


def pool_of(size, family=lambda index: index):
    return Pool(tuple(PoolState(i, f"s{i}", family(i), "both", i < 28) for i in range(size)))


def deal_to(people, pool, counts=None):
    protocol, rng = load_protocol("europe-2015"), Random(7)
    counts = {} if counts is None else counts
    return [deal(protocol, Dealer(pool, counts, rng)) for _ in range(people)]


def pairs_in(items):
    return [item for item in items if len(item.states) == 2 and not item.retest]


def spread(counter):
    return max(counter.values()) - min(counter.values())


def test_every_ten_arrivals_fill_the_versions_four_three_three():
    versions = [version for version, _ in deal_to(50, pool_of(40))]
    for start in range(0, 50, 10):
        assert Counter(versions[start : start + 10]) == {"chronic": 4, "temporary": 3, "phe": 3}


@pytest.mark.parametrize("size", [10, 11, 17, 31, 235])
def test_states_stay_within_two_of_each_other_per_framing(size):
    items = [item for _, plan in deal_to(400, pool_of(size)) for item in pairs_in(plan)]
    for framing in ("chronic", "temporary"):
        shown = Counter(s for item in items if item.framing == framing for s in item.states)
        assert len(shown) == size
        assert spread(shown) <= 2


def test_phe_is_balanced_per_state_and_bid():
    items = [item for _, plan in deal_to(700, pool_of(60)) for item in plan if item.offer]
    cells = Counter((item.states[0], item.offer) for item in items)
    assert len(cells) == 28 * 5
    assert spread(cells) <= 1


def test_a_tenth_of_the_long_versions_repeat_pair_one_last_and_half_are_reversed():
    orders = Counter()
    for version, plan in deal_to(1000, pool_of(40)):
        assert len(plan) == (8 if version == "phe" else 15)
        assert not any(item.retest for item in plan[:-1])
        if plan[-1].retest:
            assert sorted(plan[-1].states) == sorted(plan[0].states)
            orders[plan[-1].states == plan[0].states] += 1
    assert orders == {True: 35, False: 35}


def test_no_state_meets_its_own_rewording_and_no_pair_repeats():
    for _, plan in deal_to(200, pool_of(14, family=lambda index: index // 2)):
        families = [frozenset(state // 2 for state in item.states) for item in pairs_in(plan)]
        assert all(len(pair) == 2 for pair in families)
        assert len(set(families)) == len(families)


def test_sides_and_partners_are_random():
    items = [item for _, plan in deal_to(600, pool_of(10)) for item in pairs_in(plan)]
    ordered = Counter(tuple(item.states) for item in items)
    expected = len(items) / 90
    assert len(ordered) == 90
    assert all(0.55 * expected < count < 1.45 * expected for count in ordered.values())


def test_states_that_lag_behind_meet_the_others_too():
    counts = {}
    deal_to(100, pool_of(50), counts)
    items = [item for _, plan in deal_to(20, pool_of(52), counts) for item in pairs_in(plan)]
    partners = [sum(item.states) - 51 for item in items if 51 in item.states]
    assert len(partners) >= 20
    assert partners.count(50) < 6


def test_four_states_give_their_six_pairs_and_no_more():
    _, plan = deal_to(1, pool_of(4))[0]
    assert len(plan) == 6


def fall_silent():
    Respondent.objects.update(last_seen_at=timezone.now() - timedelta(minutes=61))


def test_a_drop_out_releases_their_version(study):
    Visitor().start()
    fall_silent()
    Visitor().start()
    people = Respondent.objects.order_by("id").values_list("status", "version")
    assert list(people) == [(Status.LAPSED, "chronic"), (Status.ACTIVE, "chronic")]
    assert sum(Ledger.objects.get().counts["pair/chronic"].values()) == 30
    counts = fieldwork_counts(study)
    assert (counts.started, counts.in_progress, counts.dropped_out) == (2, 1, 1)


def test_a_drop_out_who_returns_loses_no_answer_and_counts_again(study):
    returner = Visitor()
    returner.start()
    fall_silent()
    Visitor().start()
    assert "You have finished" in returner.finish().text
    assert Answer.objects.count() == 15
    assert Ledger.objects.get().counts["version"] == {"chronic": 2}


def test_simulated_and_screened_out_people_take_no_real_place(study):
    simulate(study, 1)
    Visitor().start(age=90)
    Visitor().start()
    assert Respondent.objects.get(status=Status.ACTIVE).version == "chronic"
    counts = fieldwork_counts(study)
    assert (counts.completed, counts.answers, counts.simulated, counts.screened_out) == (0, 0, 1, 1)
