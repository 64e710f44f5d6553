"""A simulated panel, and the ways in which its members go wrong."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from estimation.answers.tables import DEATHS
from estimation.arrays import Floats, Ints, Mask

ATTENTIVE, RANDOM, ONE_SIDED, BACKWARDS = range(4)
LOGISTIC_AS_NORMAL = 1 / 1.702


@dataclass(frozen=True)
class Crowd:
    """Shares are of all respondents. The defaults agree with themselves three times in four."""

    random: float = 0.2
    scale: float = 1.1  # of the median attentive person: P = Phi(scale x difference)
    sigma: float = 0.0  # of the log scale
    one_sided: float = 0.0  # always choose the first
    backwards: float = 0.0  # choose the less healthy
    logistic: bool = False  # errors with heavier tails than the probit's
    taste: float = 0.0  # SD between people of a state's score
    minority: float = 0.0  # judge every third state differently from the rest,
    minority_shift: float = 0.0  # by this much in score. The true score is the mean of all.
    phe_random: float = 0.0
    phe_always_deaths: float = 0.0
    phe_sigma: float = 1.5  # of a logit weight
    phe_leaning: float = 0.0  # SD of a shift in all of one person's logit weights


class Panel:
    """So many people from a crowd, who know the true scores."""

    def __init__(self, crowd: Crowd, scores: Floats, size: int, rng: np.random.Generator) -> None:
        self._crowd, self._scores, self._rng = crowd, scores, rng
        astray = [crowd.random, crowd.one_sided, crowd.backwards]
        self.kinds = rng.choice(4, size, p=[1 - sum(astray), *astray])
        self._scales = crowd.scale * rng.lognormal(0, crowd.sigma, size)
        self._shifts = crowd.minority_shift * ((rng.random(size) < crowd.minority) - crowd.minority)
        self._tastes = rng.normal(0, crowd.taste, (size, len(scores))) if crowd.taste else None
        self._phe_kinds = rng.random(size)
        self._leanings = rng.normal(0, crowd.phe_leaning, size)

    def finds_healthier(self, person: Ints, a: Ints, b: Ints) -> Mask:
        """Whether each person chooses `a`, the state shown first."""
        kind, count = self.kinds[person], len(person)
        sign = np.select([kind == ATTENTIVE, kind == BACKWARDS], [1, -1], 0)
        gap = sign * self._scales[person] * (self._felt(person, a) - self._felt(person, b))
        if self._crowd.logistic:
            noise = self._rng.logistic(0, LOGISTIC_AS_NORMAL, count)
        else:
            noise = self._rng.normal(size=count)
        return np.asarray((gap > noise) | (kind == ONE_SIDED))

    def prevents_cases(self, person: Ints, logits: Floats, cases: Ints) -> Mask:
        """For one bid each on a state of this true logit weight."""
        crowd, kind = self._crowd, self._phe_kinds[person]
        own = expit(self._rng.normal(logits + self._leanings[person], crowd.phe_sigma))
        guess = self._rng.random(len(person)) < 0.5
        chosen = np.where(kind < crowd.phe_random, guess, own > DEATHS / cases)
        return np.asarray(chosen & (kind < 1 - crowd.phe_always_deaths))

    def retest_agreement(self, pairs: int = 200_000) -> float:
        """Of random pairs asked twice, half of them reversed."""
        person = self._rng.integers(len(self.kinds), size=pairs)
        a, gap = (self._rng.integers(low, len(self._scores), pairs) for low in (0, 1))
        b = (a + gap) % len(self._scores)
        first, same = self.finds_healthier(person, a, b), self.finds_healthier(person, a, b)
        turned = ~self.finds_healthier(person, b, a)
        return float(((first == same).mean() + (first == turned).mean()) / 2)

    def _felt(self, person: Ints, state: Ints) -> Floats:
        own = self._scores[state] + self._shifts[person] * (state % 3 == 0)
        return np.asarray(own if self._tastes is None else own + self._tastes[person, state])
