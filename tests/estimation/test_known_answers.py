import numpy as np
import pandas as pd
import pytest
from scipy.special import logit
from statsmodels.discrete.discrete_model import Probit

from estimation.answers.files import read_answers
from estimation.estimate import estimate
from estimation.published import load_reference
from estimation.settings import Settings
from tests.estimation.studies import SIMULATED, answers_of, by_state, random_pairs, warned


@pytest.fixture(scope="module")
def result():
    reference = load_reference(str(SIMULATED / "reference.csv"))
    return estimate(read_answers([SIMULATED / "pairs.csv"]), Settings("loess", reference, draws=0))


def assert_scores_match_r(folder):
    expected = pd.read_csv(folder / "expected.csv", index_col="state").sort_index()
    found = by_state(estimate(read_answers([folder / "pairs.csv"]), Settings("scores", draws=0)))
    assert list(found.index) == list(expected.index)
    np.testing.assert_allclose(found["score"], expected["score"], rtol=0, atol=1e-6)
    np.testing.assert_allclose(found["se"], expected["se"], rtol=1e-3)


def test_scores_and_clustered_errors_match_r_on_the_simulated_study():
    assert_scores_match_r(SIMULATED)


def test_scores_and_clustered_errors_match_r_on_real_choices(shared):
    assert_scores_match_r(shared / "cases" / "topmodel")


def test_loess_weights_match_r(result):
    expected = pd.read_csv(SIMULATED / "expected.csv", index_col="state")["weight_loess"].dropna()
    assert len(expected) == 28
    found = by_state(result)["weight"][expected.index]
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-6)
    assert result.diagnostics["anchoring"].monotone
    assert not warned(result, "monotone")
    assert warned(result, "inherit the scale")


def test_the_states_that_r_refuses_are_extrapolated_with_a_note(result):
    table = by_state(result)
    noted = table.index[table["note"].str.contains("Extrapolated")]
    assert list(noted) == ["distance-vision-mild", "schizophrenia-acute"]
    assert [table["weight"].idxmin(), table["weight"].idxmax()] == list(noted)
    truth = pd.read_csv(SIMULATED / "truth.csv", index_col="state")["weight"]
    np.testing.assert_allclose(logit(table["weight"][noted]), logit(truth[noted]), atol=0.5)


def test_answers_counts_what_was_fitted_and_leaves_out_the_retests(result):
    pairs = pd.read_csv(SIMULATED / "pairs.csv")
    fitted = pairs[~pairs["retest"]]
    expected = pd.concat([fitted["state_a"], fitted["state_b"]]).value_counts()
    assert by_state(result)["answers"].to_dict() == expected.to_dict()
    assert result.diagnostics["pairs"].retests_left_out == len(pairs) - len(fitted) > 0


def test_scores_equal_the_probit_of_statsmodels():
    pairs = random_pairs()
    design = pd.get_dummies(pairs["state_a"], dtype=float) - pd.get_dummies(pairs["state_b"])
    fitted = Probit(pairs["healthier"] == "a", design.iloc[:, 1:]).fit(disp=False, tol=1e-12)
    expected = np.r_[0, fitted.params]
    found = estimate(answers_of(pairs), Settings("scores", draws=0)).weights["score"]
    np.testing.assert_allclose(found, expected - expected.mean(), rtol=0, atol=1e-9)
