"""Simulated respondents: true weights in, answers out."""

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from estimation.errors import InputError

SCORE_PER_LOGIT = -0.8
DEFAULT_SIGMA = 1.0
# Weights of exactly 0 and 1 have no logit, so they are held this far inside the scale.
MARGIN = 1e-4
RATINGS_OF_DEAD = (0, 0, 0, 5, 10)


class Population:
    """People who share the true weights, and differ from them only by chance.

    `sigma` is the standard deviation between people of a state's logit weight. A share of
    people, `careless`, toss a coin for every pair and every PHE choice.
    """

    def __init__(
        self,
        true_weights: Mapping[str, float],
        rng: random.Random,
        sigma: float = DEFAULT_SIGMA,
        careless: float = 0,
    ) -> None:
        if not true_weights:
            raise InputError("A simulation needs the true weight of at least one state.")
        if not 0 <= careless <= 1:
            raise InputError(f"The careless share is {careless:g}. Give a number from 0 to 1.")
        self.careless = careless
        self.rng = rng
        self.sigma = sigma
        self.logits = {state: _logit(state, weight) for state, weight in true_weights.items()}
        centre = math.fsum(self.logits.values()) / len(self.logits)
        self.scores = {
            state: SCORE_PER_LOGIT * (logit - centre) for state, logit in self.logits.items()
        }

    def person(self) -> "Person":
        # With nobody careless, no number is drawn, so that a seed gives the answers it always did.
        return Person(self, self.careless > 0 and self.rng.random() < self.careless)


@dataclass
class Person:
    """One simulated respondent's mind."""

    population: Population
    careless: bool = False
    _weights: dict[str, float] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def rating_of_dead(self) -> int:
        """Where being dead lies on this person's scale from 0 to 100."""
        return self.population.rng.choice(RATINGS_OF_DEAD)

    def finds_healthier(self, a: str, b: str) -> bool:
        """Whether `a` seems healthier than `b`. The noise is new each time, as in the probit."""
        if self.careless:
            return self._toss()
        scores = self.population.scores
        return scores[a] - scores[b] > self.population.rng.gauss(0, 1)

    def prevents_cases(self, state: str, cases: float, deaths: float) -> bool:
        return self._toss() if self.careless else self.weight(state) * cases > deaths

    def _toss(self) -> bool:
        return self.population.rng.random() < 0.5

    def weight(self, state: str) -> float:
        """This person's own weight for a state, the same however often they are asked."""
        if state not in self._weights:
            logit = self.population.rng.gauss(self.population.logits[state], self.population.sigma)
            self._weights[state] = 1 / (1 + math.exp(-logit))
        return self._weights[state]


def _logit(state: str, weight: float) -> float:
    if not 0 <= weight <= 1:
        raise InputError(f"The true weight of {state} is {weight}. Give a number from 0 to 1.")
    weight = min(max(weight, MARGIN), 1 - MARGIN)
    return math.log(weight / (1 - weight))
