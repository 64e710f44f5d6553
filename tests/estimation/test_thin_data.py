import json

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from estimation.answers.tables import Answers, StateInfo
from estimation.errors import InputError, TooFewAnswers
from estimation.estimate import estimate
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

SCORES = Settings("scores", draws=0)


@pytest.mark.parametrize(
    "answers",
    [Answers({}), answers_of(wins()), answers_of(wins((1, "a", "b")).assign(retest=True))],
)
def test_no_comparisons_are_too_few_answers(answers):
    with pytest.raises(TooFewAnswers, match="Too few answers"):
        estimate(answers, SCORES)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (Settings("lowess"), "scores, loess"),
        (Settings("scores", draws=-1), "draws"),
        (Settings("scores", draws=10_001), "10,000"),
        (Settings("scores", seed=-1), "seed"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, words):
    with pytest.raises(InputError, match=words):
        estimate(answers_of(random_pairs()), settings)


def test_sound_data_gets_no_penalty_and_no_warning():
    result = estimate(answers_of(random_pairs()), SCORES)
    assert not result.diagnostics["pairs"].penalised
    assert result.warnings == []


def test_unconnected_and_unasked_states_get_a_note_and_change_nothing_else():
    island = wins((1, "x", "y"), (2, "y", "x"))
    answers = answers_of(random_pairs(), island, states=[StateInfo("unasked", "Unasked", {})])
    result = estimate(answers, SCORES)
    table = by_state(result)
    assert table.loc[["x", "y", "unasked"], "score"].isna().all()
    assert list(table.loc[["x", "y", "unasked"], "answers"]) == [0, 0, 0]
    assert "not connected" in table["note"]["x"]
    assert "no answers" in table["note"]["unasked"]
    assert warned(result, "x, y.")
    alone = by_state(estimate(answers_of(random_pairs()), SCORES))
    np.testing.assert_allclose(table["score"].dropna(), alone["score"])


def test_an_unbeaten_state_gets_a_note_and_barely_moves_the_others():
    unbeaten = wins(*[(number, "best", "s0") for number in range(20)])
    result = estimate(answers_of(random_pairs(), unbeaten), SCORES)
    table = by_state(result)
    assert list(table.index[table["note"].str.contains("penalty")]) == ["best"]
    assert "Always judged healthier" in table["note"]["best"]
    assert table["score"].idxmax() == "best"
    others = table["score"].drop("best")
    alone = by_state(estimate(answers_of(random_pairs()), SCORES))["score"]
    np.testing.assert_allclose(others - others.mean(), alone, atol=0.01)


def test_an_unbeaten_group_is_noted_though_each_member_has_won_and_lost():
    group = wins((1, "x", "y"), (2, "y", "x"), (3, "x", "s0"))
    table = by_state(estimate(answers_of(random_pairs(), group), SCORES))
    assert list(table.index[table["note"].str.contains("penalty")]) == ["x", "y"]


def test_the_penalty_is_a_normal_prior_with_a_standard_deviation_of_five():
    # With scores s and -s, log Phi(2s) - s^2 / 25 is highest where its slope is zero.
    expected = brentq(lambda s: norm.pdf(2 * s) / norm.cdf(2 * s) - s / 25, 0, 5)
    found = estimate(answers_of(wins((1, "a", "b"))), SCORES).weights["score"]
    np.testing.assert_allclose(found, [expected, -expected])


def test_one_respondent_gives_scores_but_claims_no_precision():
    result = estimate(answers_of(random_pairs(respondents=1, each=60)), Settings("scores"))
    assert result.weights["score"].notna().all()
    assert result.weights[["se", "score_lower", "score_upper"]].isna().all(axis=None)
    assert result.weights["note"].str.contains("one respondent").all()
    assert result.draws is None


@pytest.mark.parametrize("seed", range(12))
def test_in_a_study_just_begun_every_empty_value_has_a_reason(seed):
    pairs = random_pairs(respondents=1 + seed, each=1 + seed % 4, seed=seed)
    result = estimate(answers_of(pairs), Settings("loess", reference_of(TEN_WEIGHTS), draws=10))
    for row in json.loads(json.dumps(result.as_json(), allow_nan=False))["weights"]:
        values = [row[name] for name in ("weight", "lower", "upper")]
        assert row["note"] or None not in [*values, row["score"], row["se"]]
        assert all(0 <= value <= 1 for value in values if value is not None)


def test_an_estimate_outside_its_own_interval_is_noted():
    table = estimate(answers_of(random_pairs()), Settings("scores", draws=2)).weights
    outside = ~table["score"].between(table["score_lower"], table["score_upper"])
    assert 0 < outside.sum() < len(table)
    assert list(table["note"].str.contains("outside its own interval")) == list(outside)
