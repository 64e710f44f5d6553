from collections import Counter
from dataclasses import replace

import pytest

from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import fit_now
from tests.support.studies import make_study, one_version, small_states, study_answers
from tests.support.visitor import Visitor

pytestmark = pytest.mark.django_db

PAIRS = {"type": "pair", "count": 8, "retest_share": 1}
QUICK = {"methods": ["scores"], "draws": 0}


def designs(study):
    return Counter(
        detail and detail["design"] for detail in study.answers.values_list("detail", flat=True)
    )


def test_pairs_are_least_allocated_until_a_fit_and_then_keep_every_rule():
    states = small_states(12)
    states[10] = replace(states[10], variant_of="s5")
    states[11] = replace(states[11], framings="temporary")
    study = make_study(
        states=states, versions=one_version(PAIRS), adaptive_pairs=True, analysis=QUICK
    )
    simulate(study, 100)
    assert designs(study) == {"balanced": 800}
    fit_now(study)
    simulate(study, 300)

    pairs = study_answers(study).table("pairs").astype({"state_a": str, "state_b": str})
    drawn = pairs[pairs["design"] != "balanced"]
    assert len(drawn) > 0.98 * 300 * 6
    assert (drawn["design"] == "uniform").mean() == pytest.approx(0.2, abs=0.04)
    for _, own in pairs.groupby("respondent"):
        met = [
            frozenset(pair) for pair in own[["state_a", "state_b"]].replace("s10", "s5").to_numpy()
        ]
        assert own["retest"].tolist() == [False] * 7 + [True]
        assert met[0] == met[-1]
        assert {len(pair) for pair in met} == {2}
        assert len(set(met)) == 7
    assert "s11" not in {*pairs["state_a"], *pairs["state_b"]}

    # The extremes' order is plain at once, so asking about it again teaches least.
    far = (pairs["state_a"] + pairs["state_b"]).isin(["s0s9", "s9s0"])
    near = (pairs["state_a"] + pairs["state_b"]).isin(["s0s1", "s1s0"])
    adaptive = pairs["design"] == "adaptive"
    assert (near & adaptive).sum() > 10 * max(1, (far & adaptive).sum())


def test_real_people_follow_only_a_fit_of_real_answers():
    study = make_study(versions=one_version(PAIRS), analysis=QUICK)
    simulate(study, 30)
    assert designs(study) == {None: 240}
    fit_now(study)
    change_protocol(study, adaptive_pairs=True)
    fit_now(study)
    assert study.pair_gains.get().simulated

    def next_person():
        visitor = Visitor()
        visitor.start()
        visitor.finish()
        answers = study.respondents.latest("id").answers
        return {answer.detail["design"] for answer in answers.all()}

    assert [next_person() for _ in range(3)] == [{"balanced"}] * 3
    fit_now(study)
    assert "adaptive" in next_person()
