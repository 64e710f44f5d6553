"""Drawing the pairs that would teach the most, given the latest fit."""

from collections import Counter
from collections.abc import Sequence
from math import ceil
from random import Random

import numpy as np
from scipy import linalg

from estimation.arrays import Floats, Ints, Mask
from estimation.pairs.probit import WEAK_PENALTY, maximise, mills
from estimation.pairs.wins import count_wins

POWER = 3
UNIFORM_SHARE = 0.2
FLOOR = 0.5  # of the mean exposure
TRIES = 30
# How a pair was drawn.
BALANCED, ADAPTIVE, UNIFORM, TO_FLOOR = "balanced", "adaptive", "uniform", "floor"


def gains_after(a: Ints, b: Ints, chose_a: Mask, size: int) -> Floats:
    """By the ordinary probit, which describes the next respondent whatever their attention."""
    winner, loser = np.where(chose_a, a, b), np.where(chose_a, b, a)
    graph, tally = count_wins(np.zeros_like(a), winner, loser, 1, size)
    return pair_gains(maximise(graph, tally.sum(axis=1), WEAK_PENALTY), a, b)


def pair_gains(scores: Floats, a: Ints, b: Ints) -> Floats:
    """For every two states, how far one more answer would cut the total variance of the scores.

    `a` and `b` are the pairs answered so far.
    """
    size = len(scores)
    gaps = scores[:, None] - scores
    one_answer = mills(gaps) * mills(-gaps)
    asked = np.bincount(a * size + b, minlength=size * size).reshape(size, size)
    links = one_answer * (asked + asked.T)
    information = np.diag(links.sum(axis=1) + WEAK_PENALTY) - links
    covariance = linalg.inv(information + 1 / size)  # the constant pins the scores' mean

    def of_difference(matrix: Floats) -> Floats:
        return np.asarray(np.diag(matrix)[:, None] + np.diag(matrix) - 2 * matrix)

    fall = of_difference(covariance @ covariance) / (1 + one_answer * of_difference(covariance))
    return np.asarray(np.maximum(one_answer * fall, 0))


class AdaptivePairs:
    """Made once from a fit's gains. States of one family, as rewordings are, never meet."""

    def __init__(self, gains: Floats, families: Sequence[int]) -> None:
        self._families = families
        kin = np.asarray(families)
        self._first, self._second = np.nonzero(np.triu(kin[:, None] != kin))
        allowed = gains[self._first, self._second].astype(np.float64)
        self._running = np.cumsum((allowed / allowed.max(initial=1e-300)) ** POWER)

    def draw(
        self, count: int, exposure: Sequence[int], met: set[frozenset[int]], rng: Random
    ) -> list[tuple[int, int, str]]:
        """Up to `count` pairs of places, with their designs. Adds their families to `met`."""
        size = len(exposure)
        if not len(self._running) or not self._running[-1]:
            return []
        floor = FLOOR * sum(exposure) / size
        lagging = [state for state in range(size) if exposure[state] < floor]
        lagging.sort(key=lambda state: -exposure[state] - rng.random())
        # Nobody is asked about one state again and again, however uncertain it is.
        seen, most = Counter[int](), ceil(2 * count / size) + 1
        pairs = []
        for _ in range(count):
            behind = lagging.pop() if lagging else None
            design = UNIFORM if rng.random() < UNIFORM_SHARE else ADAPTIVE
            design = design if behind is None else TO_FLOOR
            for _ in range(TRIES):
                a, b = (
                    self._propose(design, rng) if behind is None else (behind, rng.randrange(size))
                )
                families = frozenset((self._families[a], self._families[b]))
                if len(families) == 2 and families not in met and max(seen[a], seen[b]) < most:
                    met.add(families)
                    seen.update((a, b))
                    pairs.append((a, b, design) if rng.random() < 0.5 else (b, a, design))
                    break
        rng.shuffle(pairs)
        return pairs

    def _propose(self, design: str, rng: Random) -> tuple[int, int]:
        if design == UNIFORM:
            place = rng.randrange(len(self._running))
        else:
            place = int(self._running.searchsorted(rng.random() * self._running[-1]))
        return int(self._first[place]), int(self._second[place])
