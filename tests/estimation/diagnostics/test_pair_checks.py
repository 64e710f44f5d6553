import json
import random

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats.inter_rater import cohens_kappa

from estimation.answers.tables import ORDER_UNKNOWN
from estimation.diagnostics.habits import alternates, picks_one_side, rushes
from estimation.estimate import estimate
from estimation.settings import Settings
from tests.estimation.studies import TEN_WEIGHTS, answers_of, random_pairs, warned, wins

SCORES = Settings("scores", draws=0)


def checked(*tables):
    return estimate(answers_of(*tables), SCORES)


@pytest.mark.parametrize("seed", range(5))
def test_attentive_answers_raise_no_concern(seed):
    pairs = random_pairs(respondents=300, seed=seed).assign(seconds="6.5")
    pairs["framing"] = np.where(pairs.index % 3, "chronic", "temporary")
    result = checked(pairs)
    assert {"heat_map", "framing", "position", "respondents"} <= set(result.diagnostics)
    assert result.warnings == []


def test_checks_that_the_data_cannot_bear_are_left_out():
    assert list(checked(wins((1, "a", "b"), (2, "b", "a"))).diagnostics) == ["pairs"]


def test_the_heat_map_holds_the_shares_and_notices_a_circle_of_preferences():
    circle = [("x", "y"), ("y", "z"), ("z", "x"), ("x", "w"), ("w", "y"), ("z", "w")]
    rows = [(n, *(pair if n < 36 else pair[::-1])) for pair in circle for n in range(40)]
    result = checked(wins(*rows))
    heat = result.diagnostics["heat_map"]
    x, y = heat.bins.index(["x"]), heat.bins.index(["y"])
    assert (heat.chosen[x][y], heat.chosen[y][x], heat.chosen[x][x]) == (0.9, 0.1, None)
    assert heat.concern
    assert warned(result, "stray from one scale")


def test_many_states_are_binned_healthiest_first():
    weights = {f"s{n:03}": weight for n, weight in enumerate(np.linspace(0.01, 0.7, 150))}
    result = checked(random_pairs(weights, respondents=800))
    heat = result.diagnostics["heat_map"]
    ranked = result.weights.sort_values("score", ascending=False)["state"].tolist()
    assert np.shape(heat.chosen) == (60, 60)
    assert [key for row in heat.bins for key in row] == ranked
    assert len(json.dumps(result.as_json()["diagnostics"])) < 40_000


def repeated(table, reverse=False, prefix=""):
    """`table[i][j]` people chose x (0) or y (1) first, and then again."""
    rows = []
    for (first, again), people in np.ndenumerate(table):
        for number in range(people):
            who = f"{prefix}{first}{again}-{number}"
            rows.append((who, "x", "y", "ab"[first], "", False))
            shown = ("y", "x", "ba"[again]) if reverse else ("x", "y", "ab"[again])
            rows.append((who, *shown, "", True))
    columns = ["respondent", "state_a", "state_b", "healthier", "framing", "retest"]
    return pd.DataFrame(rows, columns=columns).assign(arm=prefix)


def test_retest_agreement_and_kappa_match_statsmodels_by_order_and_group():
    same, reverse = np.array([[30, 6], [4, 10]]), np.array([[20, 9], [5, 16]])
    answers = answers_of(repeated(same, prefix="p"), repeated(reverse, True, "q"))
    found = estimate(answers, Settings("scores", draws=0, by="arm")).diagnostics["retest"]
    rows = [found.overall, found.same_order, found.reversed_order, *found.by_group]
    for row, table in zip(rows, [same + reverse, same, reverse, same, reverse], strict=True):
        assert row.agreement == pytest.approx(table.trace() / table.sum())
        assert row.kappa == pytest.approx(cohens_kappa(table).kappa, abs=1e-6)
    assert not found.concern


def test_retests_no_better_than_guessing_are_a_concern():
    assert warned(checked(repeated(np.full((2, 2), 25))), "50% of 100 repeated pairs")


def test_rows_of_unknown_order_say_nothing_about_sides():
    pairs = repeated(np.array([[40, 10], [10, 40]]))
    lost = pairs["healthier"] == "b"
    pairs.loc[lost, ["state_a", "state_b", "healthier"]] = ["y", "x", "a"]
    others = random_pairs({"x": 0.2, "y": 0.3}).assign(healthier="a")
    found = checked(*(t.assign(**{ORDER_UNKNOWN: "true"}) for t in (pairs, others))).diagnostics
    assert not {"position", "respondents"} & set(found)
    assert found["retest"].same_order is None
    assert found["retest"].overall.kappa == pytest.approx((0.8 - 0.5) / 0.5)


def probit_scores(pairs):
    design = pd.get_dummies(pairs["state_a"], dtype=float) - pd.get_dummies(pairs["state_b"])
    fit = sm.Probit(pairs["healthier"] == "a", design.iloc[:, 1:].astype(float)).fit(disp=0)
    return np.r_[0, fit.params]


def test_a_state_that_is_mild_only_when_temporary_is_named():
    chronic = random_pairs(respondents=200).assign(framing="chronic")
    temporary = random_pairs(TEN_WEIGHTS | {"s9": 0.01}, 200, seed=1).assign(framing="temporary")
    found = checked(chronic, temporary).diagnostics["framing"]
    expected = stats.pearsonr(probit_scores(chronic), probit_scores(temporary)).statistic
    assert found.pearson == pytest.approx(expected, abs=1e-5)
    assert (found.concern, found.largest[0].state) == (True, "s9")


def test_a_lean_to_the_first_position_is_a_concern():
    pairs = random_pairs(respondents=300)
    pairs.loc[pairs.index % 5 == 0, "healthier"] = "a"
    found = checked(pairs).diagnostics["position"]
    assert found.first == pytest.approx((pairs["healthier"] == "a").mean(), abs=1e-6)
    assert found.concern


@pytest.mark.parametrize("habit", ["one_side", "alternating", "rushing"])
def test_careless_respondents_are_counted_in_the_order_that_they_were_asked(habit):
    pairs = random_pairs().assign(seconds="7,5")
    pairs["position"] = (pairs.index % 12).astype(str)
    careless = pairs.index < 15 * 12
    column, planted = {
        "one_side": ("healthier", "b"),
        "alternating": ("healthier", ["a", "b"] * 90),
        "rushing": ("seconds", "0,9"),
    }[habit]
    pairs.loc[careless, column] = planted
    found = checked(pairs.sample(frac=1, random_state=1)).diagnostics["respondents"]
    assert (getattr(found, habit).checked, getattr(found, habit).flagged) == (120, 15)
    assert found.concern


def test_a_file_that_lists_the_likely_winner_first_does_not_make_people_look_careless():
    pairs = random_pairs(respondents=400)
    flip = pairs["state_a"] > pairs["state_b"]
    pairs.loc[flip, ["state_a", "state_b"]] = pairs.loc[flip, ["state_b", "state_a"]].to_numpy()
    pairs.loc[flip, "healthier"] = pairs.loc[flip, "healthier"].map({"a": "b", "b": "a"})
    found = checked(pairs).diagnostics["respondents"]
    assert found.one_side.flagged > 30
    assert not found.concern


def test_the_rules_for_one_person_need_enough_answers():
    assert [picks_one_side([True] * n) for n in (0, 9, 10)] == [False, False, True]
    assert [alternates([False, True] * n) for n in (0, 4, 5)] == [False, False, True]
    assert [rushes([1.0] * n + [None] * 9) for n in (0, 4, 5)] == [False, False, True]
    assert not rushes([0.5, 0.5, 0.5, 8, 9, 10])


def test_attentive_people_are_flagged_about_once_in_five_hundred_at_ten_answers():
    rng = random.Random(1)
    people = [[rng.random() < 0.5 for _ in range(10)] for _ in range(5120)]
    for rule in (picks_one_side, alternates):
        assert 2 <= sum(map(rule, people)) <= 21  # Poisson around 10
