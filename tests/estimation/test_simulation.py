import random

import numpy as np
import pytest
from scipy.special import logit

from estimation.errors import InputError
from estimation.simulation import Population


def test_choices_follow_the_probit():
    # The logits differ by ln 4, so the scores by 1.109, and pnorm(1.109) is 0.866.
    population = Population({"mild": 0.2, "severe": 0.5}, random.Random(1))
    choices = [population.person().finds_healthier("mild", "severe") for _ in range(10_000)]
    assert np.mean(choices) == pytest.approx(0.866, abs=0.01)


def test_own_weights_vary_between_people_and_hold_within_one():
    population = Population({"state": 0.5}, random.Random(1), sigma=1.5)
    people = [population.person() for _ in range(5000)]
    weights = [person.weight("state") for person in people]
    assert [person.weight("state") for person in people] == weights
    assert logit(weights).mean() == pytest.approx(0, abs=0.06)
    assert logit(weights).std() == pytest.approx(1.5, abs=0.06)


def test_the_ends_of_the_scale_can_be_simulated():
    person = Population({"full-health": 0, "dead": 1}, random.Random(1)).person()
    assert person.finds_healthier("full-health", "dead")
    assert person.weight("full-health") < 0.01 < 0.99 < person.weight("dead")


def test_an_impossible_true_weight_is_refused():
    with pytest.raises(InputError, match="angina"):
        Population({"angina": 1.2}, random.Random(1))
