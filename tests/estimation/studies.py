"""Small sets of answers for the tests of the statistics."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import logit, ndtr

from estimation.answers.tables import Answers, Reference

SIMULATED = Path(__file__).parents[1] / "cases" / "simulated"
TEN_WEIGHTS = {
    f"s{number}": weight
    for number, weight in enumerate([0.01, 0.02, 0.04, 0.07, 0.11, 0.17, 0.25, 0.35, 0.47, 0.6])
}


def wins(*rows):
    """A pairs table from (respondent, winner, loser) rows."""
    pairs = pd.DataFrame(rows, columns=["respondent", "state_a", "state_b"]).astype(str)
    return pairs.assign(healthier="a", framing="", retest=False)


def random_pairs(weights=TEN_WEIGHTS, respondents=120, each=12, seed=0):
    rng = np.random.default_rng(seed)
    keys, scores = np.array(list(weights)), -0.8 * logit(list(weights.values()))
    a = rng.integers(len(keys), size=respondents * each)
    b = (a + rng.integers(1, len(keys), size=len(a))) % len(keys)
    pairs = wins(*zip(np.arange(respondents).repeat(each), keys[a], keys[b], strict=True))
    a_won = rng.random(len(a)) < ndtr(scores[a] - scores[b])
    return pairs.assign(healthier=np.where(a_won, "a", "b"))


def answers_of(*tables, states=()):
    return Answers({"pairs": pd.concat(tables, ignore_index=True)}, tuple(states))


def reference_of(weights):
    table = pd.DataFrame({"weight": pd.Series(weights), "lower": np.nan, "upper": np.nan})
    return Reference("known", table)


def by_state(result):
    return result.weights.set_index("state")


def warned(result, words):
    return any(words in warning for warning in result.warnings)
