"""EQ-5D-5L: imagine being in a state, and pick one of five levels on each of five dimensions."""

from typing import Any, Literal

from pydantic import Field

from estimation.eq5d.wording import DIMENSIONS
from estimation.simulation import Person
from surveyapp.fieldwork.dealer import Dealer, count_families
from surveyapp.fieldwork.questions.base import InvalidAnswer, Item, Posted, Question, Reply
from surveyapp.studies.languages import say
from surveyapp.studies.pool import Pool, PoolState

LEVELS = ("1", "2", "3", "4", "5")
GROUP = "eq5d"


class MissingLevels(InvalidAnswer):
    """Carries the form as it was posted, so that the page can show it again."""

    def __init__(self, chosen: list[str]) -> None:
        super().__init__(say("Please check the answers marked below."))
        self.groups = list(zip(DIMENSIONS, chosen, strict=True))


class Eq5d(Question):
    label = "EQ-5D-5L descriptions"
    gives = ("eq5d",)

    order: Literal["increasing", "decreasing", "random"] = Field(
        default="random", title="Order of severity"
    )

    def problems(self, pool: Pool) -> list[str]:
        return [] if pool.ordinary else ["EQ-5D questions need a state to ask about."]

    def warnings(self, pool: Pool) -> list[str]:
        possible = count_families(pool.ordinary)
        if not 0 < possible < self.count:
            return []
        return [f"the states make only {possible} EQ-5D questions, not {self.count}."]

    def deal(self, dealer: Dealer) -> list[Item]:
        states = self._draw(dealer)
        for state in states:
            dealer.take(GROUP, state.id)
        return [Item([state.id]) for state in self._arrange(dealer, states)]

    def context(self, item: Item) -> dict[str, Any]:
        return {"groups": [(dimension, "") for dimension in DIMENSIONS]}

    def read(self, item: Item, posted: Posted) -> Reply:
        given = [posted.get(dimension.key) for dimension in DIMENSIONS]
        chosen = [str(level) if level in LEVELS else "" for level in given]
        if not all(chosen):
            raise MissingLevels(chosen)
        return Reply("eq5d", choice="".join(chosen))

    def simulate(self, item: Item, keys: list[str], person: Person) -> Posted:
        """Each of a dimension's four steps down is taken with the weight as its chance."""
        weight, chance = person.weight(keys[0]), person.population.rng.random
        return {
            dimension.key: LEVELS[sum(chance() < weight for _ in LEVELS[1:])]
            for dimension in DIMENSIONS
        }

    def _draw(self, dealer: Dealer) -> list[PoolState]:
        """New states that are due take up to half the places; bands of severity get the rest."""
        weights = dealer.pool.weights
        queue = dealer.ranked(GROUP, dealer.pool.ordinary)
        new = [state for state in queue[: self.count] if state.id not in weights]
        chosen = {state.family: state for state in new[: max(self.count // 2, 1)]}
        known = [state for state in queue if state.id in weights]
        by_weight = sorted(known, key=lambda state: weights[state.id])
        # Shifted at random, as fixed bands of unequal size would favour the smaller ones' states.
        bands, shift = self.count - len(chosen), dealer.rng.random()
        band_of = {
            state.id: int((rank + shift) * bands / len(known))
            for rank, state in enumerate(by_weight)
        }
        unfilled = set(range(bands))
        for state in known:
            if band_of[state.id] in unfilled and state.family not in chosen:
                unfilled.remove(band_of[state.id])
                chosen[state.family] = state
        for state in queue:
            if len(chosen) < self.count:
                chosen.setdefault(state.family, state)
        return list(chosen.values())

    def _arrange(self, dealer: Dealer, states: list[PoolState]) -> list[PoolState]:
        """A state with no weight has no place in an order, so it keeps its random one."""
        shuffled, weights = dealer.rng.sample(states, len(states)), dealer.pool.weights
        if self.order == "random":
            return shuffled
        known = [state for state in shuffled if state.id in weights]
        known.sort(key=lambda state: weights[state.id], reverse=self.order == "decreasing")
        return [known.pop(0) if state.id in weights else state for state in shuffled]
