"""Whole tables of simulated answers, from the model that `estimation.simulation` asks one by one.

A `truth` is a series of true weights indexed by state. Tables have the columns of answer files.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from estimation.published import load_reference
from estimation.simulation import DEFAULT_SIGMA, SCORE_PER_LOGIT

DEATHS = 1000
BIDS = (1500, 2000, 3000, 5000, 10_000)


def true_weights(states: int) -> pd.Series:
    """Weights at evenly spaced quantiles of GBD 2013's, mildest first."""
    published = load_reference("gbd2013").table["weight"].dropna()
    weights = np.quantile(published, np.linspace(0, 1, states))
    keys = pd.Index([f"state-{number:04}" for number in range(states)], name="state")
    return pd.Series(weights, index=keys, name="weight")


def true_scores(truth: pd.Series) -> pd.Series:
    logits = logit(truth)
    return SCORE_PER_LOGIT * (logits - logits.mean())


def spread_over(truth: pd.Series, states: int) -> pd.Series:
    """Some of the states, evenly spaced from the first to the last."""
    return truth.iloc[np.linspace(0, len(truth) - 1, states).round().astype(int)]


def simulate_pairs(
    truth: pd.Series, respondents: int, answers: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Uniformly drawn pairs, shared among the respondents as equally as `answers` allows."""
    scores = true_scores(truth).to_numpy()
    a = rng.integers(len(truth), size=answers)
    b = (a + rng.integers(1, len(truth), size=answers)) % len(truth)
    a_won = scores[a] - scores[b] > rng.normal(size=answers)
    return pd.DataFrame(
        {
            "respondent": _respondents(np.arange(answers) * respondents // answers, respondents),
            "state_a": pd.Categorical.from_codes(a, truth.index),
            "state_b": pd.Categorical.from_codes(b, truth.index),
            "healthier": np.where(a_won, "a", "b"),
        }
    )


def simulate_phe(
    truth: pd.Series,
    respondents: int,
    each: int,
    rng: np.random.Generator,
    sigma: float = DEFAULT_SIGMA,
    bids: Sequence[int] = BIDS,
) -> pd.DataFrame:
    """One random bid on each of `each` different states, for every respondent."""
    state = rng.random((respondents, len(truth))).argsort(axis=1)[:, :each].ravel()
    own_weight = expit(rng.normal(logit(truth.to_numpy())[state], sigma))
    cases = rng.choice(bids, size=len(state))
    return pd.DataFrame(
        {
            "respondent": _respondents(np.arange(respondents).repeat(each), respondents),
            "state": pd.Categorical.from_codes(state, truth.index),
            "cases": cases,
            "chosen": np.where(own_weight > DEATHS / cases, "cases", "deaths"),
        }
    )


def _respondents(numbers: np.ndarray, count: int) -> pd.Categorical:
    return pd.Categorical.from_codes(numbers, [f"r{number}" for number in range(count)])
