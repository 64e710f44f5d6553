from datetime import timedelta
from itertools import cycle

import pytest
from django.utils import timezone

from estimation.errors import InputError
from surveyapp.fieldwork.answering import record_answer
from surveyapp.fieldwork.editing.quality import set_check_pair
from surveyapp.fieldwork.models import Flag, Ledger
from surveyapp.fieldwork.quality import Given, find_flags
from surveyapp.fieldwork.simulator import simulate
from surveyapp.studies.protocol import Quality
from tests.support.studies import (
    make_study,
    one_version,
    panel_settings,
    recruit,
    reword,
    small_states,
    study_answers,
)
from tests.support.visitor import Visitor, at_once

pytestmark = pytest.mark.django_db
PAIRS = {"type": "pair", "count": 10}
CHECK = {"type": "check", "count": 1, "mild": ["s0"], "severe": ["s9"]}
AFTER = {"key": "note", "type": "number", "text": "How many?", "when": "after"}


def strict_study(**protocol):
    return make_study(versions=one_version(PAIRS), quality={"exclude": ["one_sided"]}, **protocol)


def held():
    ledger = Ledger.objects.get()
    counts = {count for tally in ledger.counts.values() for count in tally.values()}
    return counts | set(ledger.places.values())


@pytest.mark.parametrize(
    ("choices", "seconds", "expected"),
    [
        ("b" * 10, [5] * 10, {"one_sided": "Chose the second person in all 10 pairs."}),
        ("b" * 9, [5] * 9, {}),
        ("ab" * 5, [5] * 10, {"alternating": "Changed sides at every one of 10 pairs."}),
        (
            "aabab",
            [1, 2, 2.5, 8, 9],
            {"rushing": "Answered 3 of 5 pairs in under 3 s (median 2.5 s)."},
        ),
        ("aababb", [1, 1, 1, 3, 9, 9], {}),
        ("aabab", [1, 1, 1, 1, None], {}),
    ],
)
def test_each_rule_gives_its_reason_in_figures(choices, seconds, expected):
    answers = [Given("pair", c, None, s) for c, s in zip(choices, seconds, strict=True)]
    assert find_flags(answers, Quality(rushed_seconds=3)) == expected


def test_by_default_a_flagged_respondent_completes_and_counts():
    study = make_study(versions=one_version(PAIRS))
    visitor = Visitor()
    visitor.start()
    visitor.finish()
    assert study.respondents.get().status == "completed"
    assert Flag.objects.get(name="one_sided").reason == "Chose the first person in all 10 pairs."
    assert "one_sided" in study_answers(study).table("pairs")["flags"][0]


@pytest.mark.parametrize("background", [[], [AFTER]])
def test_an_excluded_respondent_frees_their_place_and_takes_the_poor_quality_exit(background):
    study = strict_study(background=background, min_age=None, max_age=None)
    recruit(study, target=1, **panel_settings())
    careless, careful, sides = Visitor(), Visitor(), cycle("aab")
    careless.start("/s/pilot/?id=1")
    assert careless.finish().headers["Location"] == "https://panel.invalid/poor_quality?id=1"
    assert (held(), study.answers.count()) == ({0}, 10)
    careful.start("/s/pilot/?id=2")
    end = careful.finish(lambda page: {"answer": next(sides)})
    assert end.headers["Location"] == "https://panel.invalid/completed?id=2"


@pytest.mark.parametrize("minutes_silent", [0, 61])
def test_a_place_is_given_back_once_if_the_last_answer_comes_twice_or_late(minutes_silent):
    study, visitor = strict_study(), Visitor()
    visitor.start()
    for _ in range(9):
        visitor.submit()
    study.respondents.update(last_seen_at=timezone.now() - timedelta(minutes=minutes_silent))
    for copy in [study.respondents.get(), study.respondents.get()]:
        record_answer(copy, {"answer": "a"})
    assert study.respondents.get().status == "poor_quality"
    assert (held(), study.answers.count()) == ({0}, 10)


def test_careless_people_finishing_at_once_each_free_one_place(transactional_db, live_server):
    study, crowd = strict_study(), [Visitor() for _ in range(3)]
    for visitor in crowd:
        visitor.start()
        for _ in range(9):
            visitor.submit()
    pages = at_once(Visitor.submit, [Visitor(live_server.url, v.page) for v in crowd * 3])
    assert {page.status for page in pages} == {200}
    assert study.respondents.filter(status="poor_quality").count() == 3
    assert (held(), study.answers.count()) == ({0}, 30)


@pytest.mark.parametrize(("pick", "failed"), [(min, False), (max, True)])
def test_the_check_pair_looks_like_a_pair_and_stays_out_of_the_data(pick, failed):
    study = make_study(versions=one_version({"type": "pair", "count": 3, "retest_share": 1}))
    set_check_pair(study, True)
    visitor = Visitor()
    check = visitor.start()
    assert min(check.states) in ("s0", "s1", "s2")
    assert max(check.states) in ("s8", "s9")
    assert "Which person is healthier overall?" in check.text
    assert "check" not in check.text
    visitor.finish(lambda page: {"answer": "ab"[page.states.index(pick(page.states))]})
    assert Flag.objects.filter(name="failed_check").exists() == failed
    assert study_answers(study).table("pairs")["retest"].tolist() == [False, False, True]
    assert sum(Ledger.objects.get().counts["pair/chronic"].values()) == 4
    with pytest.raises(InputError, match="fixed"):
        set_check_pair(study, False)


@pytest.mark.parametrize(
    ("protocol", "cause"),
    [
        ({"versions": one_version(PAIRS, CHECK)}, "before a block of pairs"),
        ({"versions": one_version(CHECK | {"severe": ["s0"]}, PAIRS)}, "both mild and severe"),
        ({"versions": one_version(CHECK | {"mild": ["absent"]}, PAIRS)}, "none of absent"),
        ({"quality": {"exclude": ["lying"]}}, "lying is not one of"),
    ],
)
def test_bad_quality_settings_are_refused_with_the_cause(protocol, cause):
    with pytest.raises(InputError, match=cause):
        make_study(**protocol)


def test_states_that_are_all_mild_make_no_check_pair():
    with pytest.raises(InputError, match="reference weight"):
        set_check_pair(make_study(states=small_states(5)), True)


def test_simulated_people_are_turned_away_like_real_ones():
    study = make_study(quality={"exclude": ["rushing"], "rushed_seconds": 60})
    simulate(study, 5)
    assert set(study.respondents.values_list("status", flat=True)) == {"poor_quality"}
    assert (held(), Flag.objects.filter(name="rushing").count()) == ({0}, 5)


def test_a_check_pair_follows_its_state_through_a_rewording():
    study = make_study(versions=one_version(CHECK, PAIRS))
    Visitor().start()
    reword(study.states.get(key="s0"), "en", "This person has trouble [reworded].")
    assert sorted(Visitor().start().states) == ["reworded", "s9"]
