import numpy as np
import pytest
from scipy.special import expit, logit

from estimation.anchoring.curve import fit_curve
from estimation.answers.tables import StateInfo
from estimation.estimate import estimate
from estimation.published import load_reference
from estimation.settings import Settings
from tests.estimation.studies import (
    TEN_WEIGHTS,
    answers_of,
    by_state,
    random_pairs,
    reference_of,
    warned,
    wins,
)


def anchored_on(weights, pairs=None, draws=0):
    answers = answers_of(random_pairs(respondents=400) if pairs is None else pairs)
    return estimate(answers, Settings("loess", reference_of(weights), draws))


def test_a_study_of_ten_states_gets_a_loess_and_intervals():
    result = anchored_on(TEN_WEIGHTS, draws=50)
    assert result.diagnostics["anchoring"].curve == "loess"
    assert result.diagnostics["intervals"].failed == 0
    np.testing.assert_allclose(result.weights["weight"], list(TEN_WEIGHTS.values()), atol=0.03)
    assert (result.weights["lower"] < result.weights["upper"]).all()


def test_few_anchors_give_the_least_squares_line_and_say_so():
    anchors = {key: TEN_WEIGHTS[key] for key in ("s0", "s3", "s6", "s9")}
    result = anchored_on(anchors)
    scores = by_state(result)["score"]
    line = np.polyfit(scores[list(anchors)], logit(list(anchors.values())), 1)
    np.testing.assert_allclose(result.weights["weight"], expit(np.polyval(line, scores)))
    assert warned(result, "straight line")


@pytest.mark.parametrize("anchors", [{"s1": 0.2}, {"s1": 0.2, "s5": 0.2}, {"s1": 0, "s5": 1}])
def test_anchors_that_fix_no_scale_give_scores_and_the_reason(anchors):
    result = anchored_on(anchors, draws=20)
    assert result.weights["weight"].isna().all()
    assert result.weights["score"].notna().all()
    assert result.weights["note"].str.contains("No weight").all()
    assert result.draws is None


def test_anchors_with_the_same_score_give_no_weights():
    rows = [(n, a, b) for n, a in enumerate(TEN_WEIGHTS) for b in TEN_WEIGHTS if a != b]
    result = anchored_on(TEN_WEIGHTS, wins(*rows))
    assert result.weights["weight"].isna().all()
    assert warned(result, "tied")


def test_reference_weights_of_zero_and_one_are_named_and_left_out():
    result = anchored_on(TEN_WEIGHTS | {"s0": 0.0, "s9": 1.0})
    without = anchored_on({key: TEN_WEIGHTS[key] for key in list(TEN_WEIGHTS)[1:9]})
    assert result.weights["weight"].equals(without.weights["weight"])
    assert warned(result, "not anchors: s0, s9.")


def test_keys_that_match_nothing_get_near_matches():
    result = anchored_on({key.upper(): weight for key, weight in TEN_WEIGHTS.items()})
    assert result.weights["weight"].isna().all()
    assert warned(result, "s0 (the reference has S0)")


def test_a_curve_that_turns_back_is_warned_of():
    result = anchored_on(TEN_WEIGHTS | {"s8": 0.1, "s9": 0.02})
    assert not result.diagnostics["anchoring"].monotone
    assert warned(result, "not monotone")
    assert not warned(result, "run against")


def test_a_reference_the_wrong_way_round_is_warned_of():
    result = anchored_on({key: 1 - weight for key, weight in TEN_WEIGHTS.items()})
    assert warned(result, "run against the reference")
    assert result.weights["note"].str.contains("runs the wrong way").all()


def test_without_a_reference_the_states_own_weights_are_used():
    states = [StateInfo(key, key, {}, reference_weight=w) for key, w in TEN_WEIGHTS.items()]
    result = estimate(answers_of(random_pairs(), states=states), Settings("loess", draws=0))
    assert result.weights.equals(anchored_on(TEN_WEIGHTS, random_pairs()).weights)
    assert warned(result, "reference_weight column is used")


def test_without_those_gbd_2013_is_used():
    gbd = load_reference("gbd2013").table["weight"].iloc[::20].to_dict()
    result = estimate(answers_of(random_pairs(gbd)), Settings("loess", draws=0))
    assert result.weights.equals(anchored_on(gbd, random_pairs(gbd)).weights)
    assert warned(result, "gbd2013 is used")


def test_beyond_its_range_the_curve_follows_its_tangent():
    # A local parabola reproduces y = x^2 / 4 - 2x, whose slope is -2 at 0 and -1 at 2.
    x = np.linspace(0, 2, 12)
    curve = fit_curve(x, x**2 / 4 - 2 * x)
    np.testing.assert_allclose(curve(np.array([-1.0, 1, 3, 4])), [2, -1.75, -4, -5], atol=0.02)


def test_an_end_that_has_turned_back_is_not_continued_the_wrong_way():
    x = np.linspace(0, 3, 12)
    beyond = fit_curve(x, (x - 2) ** 2)(np.array([3.0, 4.0]))
    assert beyond[1] < beyond[0]


@pytest.mark.parametrize("jitter", [0, 1e-15, 1e-9, 1e-5, 1e-2])
def test_tied_and_nearly_tied_anchors_never_give_a_wild_curve(jitter):
    rng = np.random.default_rng(1)
    for size in range(2, 60):
        x = np.r_[0, 4, rng.integers(0, 1 + size % 5, size)] + jitter * rng.normal(size=size + 2)
        y = -x + rng.normal(scale=0.2, size=len(x))
        fitted = fit_curve(x, y)(x)
        assert np.abs(fitted - y).max() < 1
