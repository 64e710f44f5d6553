from random import Random

import numpy as np
import pytest
from scipy.stats import norm

from estimation.pairs.adaptive import AdaptivePairs, pair_gains


def test_a_gain_is_the_fall_in_total_variance_found_by_inverting_twice():
    scores, asked = np.array([1.2, 0.3, -0.4, -1.1]), [(0, 1), (1, 2), (2, 3), (0, 2)] * 5

    def total_variance(pairs):
        information = np.eye(4) / 25
        for a, b in pairs:
            gap, row = scores[a] - scores[b], np.eye(4)[a] - np.eye(4)[b]
            information += np.outer(row, row) * norm.pdf(gap) ** 2 / (norm.cdf(gap) * norm.sf(gap))
        return np.trace(np.linalg.inv(information))

    gains = pair_gains(scores, *np.array(asked).T)
    for pair in [(0, 1), (3, 0), (1, 3)]:
        assert gains[pair] == pytest.approx(total_variance(asked) - total_variance([*asked, pair]))


def test_adaptive_draws_follow_the_cube_of_the_gain():
    gains = np.array([[0, 1, 2], [1, 0, 0], [2, 0, 0.0]])
    drawer, rng = AdaptivePairs(gains, range(3)), Random(1)
    drawn = [pair for _ in range(5000) for pair in drawer.draw(1, [0, 0, 0], set(), rng)]
    adaptive = [(a, b) for a, b, design in drawn if design == "adaptive"]
    assert np.mean([2 in pair for pair in adaptive]) == pytest.approx(8 / 9, abs=0.02)
    assert np.mean([a < b for a, b in adaptive]) == pytest.approx(0.5, abs=0.03)


def test_a_state_that_teaches_nothing_stays_at_the_floor():
    gains = np.ones((40, 40))
    gains[0] = gains[:, 0] = 0
    drawer, rng, exposure = AdaptivePairs(gains, range(40)), Random(1), [0] * 40
    for _ in range(400):
        for a, b, _ in drawer.draw(10, exposure, set(), rng):
            exposure[a] += 1
            exposure[b] += 1
    # Uniform draws alone would give it a fifth of the mean of 200.
    assert 99 <= exposure[0] < 110
