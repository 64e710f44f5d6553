import json

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from estimation.answers.files import read_answers
from estimation.answers.tables import Answers
from estimation.estimate import estimate
from estimation.phe.line import mean_weight
from estimation.settings import Settings
from tests.estimation.studies import SIMULATED, by_state, random_pairs, warned

ITERATIVE = SIMULATED.parent / "iterative"
PAIRS = random_pairs()
# How many in 40 choose the cases at bids of 1,500 and 10,000.
SOUND = {"s4": (1, 20), "s6": (3, 32), "s7": (5, 35), "s9": (16, 39)}


def bids(*rows):
    table = pd.DataFrame(rows, columns=["respondent", "state", "cases", "chosen"])
    return table.assign(deaths=1000)


def single_bids(choosing, levels=(1500, 10000)):
    return bids(
        *(
            (f"{state}-{cases}-{person}", state, cases, "cases" if person < number else "deaths")
            for state, numbers in choosing.items()
            for cases, number in zip(levels, numbers, strict=True)
            for person in range(40)
        )
    )


def fit(*tables, pairs=PAIRS, draws=0, by=None):
    answers = Answers({"pairs": pairs, "phe": pd.concat(tables, ignore_index=True)})
    return estimate(answers, Settings("phe", draws=draws, by=by))


def test_every_stage_matches_r_on_the_simulated_study():
    answers = read_answers([SIMULATED / "pairs.csv", SIMULATED / "phe.csv"])
    result = estimate(answers, Settings("phe", draws=40))
    expected = pd.read_csv(SIMULATED / "expected.csv", index_col="state")
    found, summary = by_state(result).loc[expected.index], result.diagnostics["phe_fit"]
    np.testing.assert_allclose(found["phe_logit"], expected["phe_logit"], atol=1e-6)
    np.testing.assert_allclose(found["weight"], expected["weight_phe"], atol=1e-6)
    assert (summary.sigma, summary.intercept, summary.slope) == pytest.approx(
        (1.0849573, -1.16749545, -0.64780651), abs=1e-6
    )
    assert summary.can_anchor
    assert ((found["lower"] < found["weight"]) & (found["weight"] < found["upper"])).all()


def test_iterative_bids_from_other_respondents_match_survreg():
    # survreg(Surv(low, high, type = "interval2") ~ 0 + state, dist = "gaussian"), in make.R
    expected = pd.read_csv(ITERATIVE / "expected.csv")
    summary = fit(pd.read_csv(ITERATIVE / "phe.csv")).diagnostics["phe_fit"]
    np.testing.assert_allclose([s.logit for s in summary.states], expected["logit"], atol=1e-6)
    assert summary.sigma == pytest.approx(expected["sigma"][0], abs=1e-6)


def test_quadrature_matches_r():
    # integrate(function(x) plogis(x) * dnorm(x, -3, spread), -Inf, Inf)
    found = mean_weight(np.full(2, -3.0), np.array([0.5, 2]))
    np.testing.assert_allclose(found, [0.05266995398, 0.1295942009], atol=1e-8)


def test_contradictory_bids_are_counted_and_change_nothing():
    result = fit(single_bids(SOUND), bids(("x", "s6", 1500, "cases"), ("x", "s6", 5000, "deaths")))
    assert result.diagnostics["phe_fit"].contradictions == 1
    assert warned(result, "Left out 1 set of PHE bids")
    np.testing.assert_allclose(result.weights["weight"], fit(single_bids(SOUND)).weights["weight"])


def test_a_one_way_state_is_named_and_still_gets_a_weight_from_its_score():
    result = fit(single_bids(SOUND | {"s0": (0, 0)}))
    assert [out.state for out in result.diagnostics["phe_fit"].left_out] == ["s0"]
    assert "Not a PHE anchor" in by_state(result)["note"]["s0"]
    np.testing.assert_allclose(result.weights["weight"], fit(single_bids(SOUND)).weights["weight"])


def test_a_replicate_that_makes_a_state_one_way_still_counts():
    result = fit(single_bids(SOUND | {"s1": (0, 1)}), draws=40)
    assert result.diagnostics["intervals"].failed == 0
    assert ((result.draws > 0) & (result.draws < 0.9)).all(axis=None)


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        (single_bids({"s4": (5,), "s9": (30,)}, levels=(3000,)), "one bid only"),
        (single_bids({"s4": (20, 5), "s9": (30, 10)}), "did not make that programme more"),
        (single_bids({"s4": (10, 10), "s9": (30, 30)}), "did not make that programme more"),
        (single_bids({"s4": (40, 0), "s9": (40, 0)}), "did not make that programme more"),
        (single_bids({"s4": (0, 40), "s9": (0, 30)}), "disagree"),
        (single_bids({"s4": (0, 0), "s9": (40, 40)}), "no state has"),
        (single_bids({"s4": (5, 20), "s9": (40, 40)}), "fewer than two states"),
        (single_bids({"s4": (5, 20), "s9": (5, 20)}), "tied"),
        (single_bids({"s4": (16, 39), "s9": (1, 20)}), "higher weights in PHE"),
        (bids(("x", "s6", 1500, "cases"), ("x", "s6", 1500, "deaths")), "no state has"),
    ],
)
def test_thin_answers_give_scores_and_the_reason_for_no_weights(table, reason):
    result = fit(table, draws=10)
    assert result.weights["weight"].isna().all()
    assert result.weights["score"].notna().all()
    assert all(reason in note and "--method loess" in note for note in result.weights["note"])
    assert not result.diagnostics["phe_fit"].can_anchor
    json.dumps(result.as_json(), allow_nan=False)


@pytest.mark.parametrize(
    "choosing",
    [
        {"s4": (8, 10), "s6": (12, 15), "s7": (14, 16), "s9": (19, 22)},  # deaf to the bid
        {"s4": (1, 20), "s9": (16, 39)},  # any two points make a line
    ],
)
def test_weights_that_phe_cannot_anchor_each_say_so(choosing):
    result = fit(single_bids(choosing))
    assert result.weights["weight"].notna().all()
    assert result.weights["note"].str.contains("cannot anchor.*--method loess").all()
    assert warned(result, "cannot anchor")


def test_sound_answers_carry_no_such_note():
    assert not fit(single_bids(SOUND)).weights["note"].str.contains("cannot anchor").any()


def test_only_a_survey_column_spreads_the_weights():
    half = np.where(PAIRS["respondent"].astype(int) % 2, "x", "y")
    pairs, table = PAIRS.assign(survey=half, sex=half), single_bids(SOUND)
    plain = fit(table, pairs=pairs)
    assert fit(table, pairs=pairs, by="sex").weights["weight"].equals(plain.weights["weight"])

    x, y = (fit(table, pairs=pairs[half == name]).weights["score"] for name in "xy")
    line = plain.diagnostics["phe_fit"]
    logits = ((plain.weights["score"] - line.intercept) / line.slope).to_numpy()
    spread = (abs(x - y) / np.sqrt(2) / -line.slope).to_numpy()
    result = fit(table, pairs=pairs, by="Survey", draws=10)
    np.testing.assert_allclose(result.weights["weight"], mean_weight(logits, spread))
    assert result.weights["weight"][0] > expit(logits[0])
    assert result.diagnostics["phe_fit"].surveys == ("x", "y")
    assert result.draws.notna().all(axis=None)
