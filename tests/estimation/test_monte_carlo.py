import numpy as np
import pandas as pd
import pytest
from scipy.special import logit

from estimation.anchoring.curve import fit_curve, prediction_errors
from estimation.answers.files import read_answers
from estimation.errors import InputError
from estimation.estimate import estimate
from estimation.published import load_reference
from estimation.settings import Settings
from tests.estimation.studies import SIMULATED, answers_of, by_state, random_pairs, reference_of

REFERENCE = load_reference(str(SIMULATED / "reference.csv"))


@pytest.mark.parametrize(
    ("straight", "expected"),
    [
        # predict(loess(qlogis(weight) ~ score), first five states, se = TRUE), then with lm
        (False, [0.100203695, 0.114266572, 0.048374588, 0.057346427, 0.045972211]),
        (True, [0.052050821, 0.068456707, 0.037561953, 0.046248675, 0.031220842]),
    ],
)
def test_prediction_errors_match_r(straight, expected):
    scores = pd.read_csv(SIMULATED / "expected.csv", index_col="state")["score"]
    x, y = scores.to_numpy(), logit(REFERENCE.table["weight"].reindex(scores.index).to_numpy())
    found = prediction_errors(fit_curve(x, y, straight), x, y)
    np.testing.assert_allclose(found[:5], expected, rtol=1e-5)


def test_intervals_match_r_and_do_not_depend_on_the_draws_kept():
    answers = read_answers([SIMULATED / "pairs.csv"])
    few, many = (
        estimate(answers, Settings("loess", REFERENCE, draws, intervals="monte-carlo"))
        for draws in (7, 300)
    )
    assert (few.draws.shape, many.draws.shape) == ((30, 7), (30, 300))
    assert few.weights.equals(many.weights)
    assert few.diagnostics["intervals"].samples == 40_000
    # The same procedure in R, with 3,000 curves.
    found = by_state(few).loc["angina-mild", ["lower", "upper"]].tolist()
    assert found == pytest.approx([0.0224, 0.0372], rel=0.05)


def test_two_anchors_give_weights_but_no_monte_carlo_interval():
    settings = Settings("loess", reference_of({"s1": 0.02, "s8": 0.47}), intervals="monte-carlo")
    weights = estimate(answers_of(random_pairs()), settings).weights
    assert weights["weight"].notna().all()
    assert weights["lower"].isna().all()
    assert weights["note"].str.contains("No interval").all()


def test_other_methods_refuse_monte_carlo_intervals():
    with pytest.raises(InputError, match="loess"):
        estimate(answers_of(random_pairs()), Settings("scores", intervals="monte-carlo"))
