"""Paired comparison: which of two people is healthier?"""

from itertools import combinations
from math import comb
from typing import Literal, Self

from pydantic import Field, model_validator

from estimation.answers.tables import RESERVED_KEYS
from estimation.pairs.adaptive import BALANCED
from estimation.simulation import Person
from surveyapp.fieldwork.dealer import Dealer, count_families
from surveyapp.fieldwork.questions.base import Item, Posted, Question, Reply, read_choice
from surveyapp.studies.pool import Pool, PoolState

StatePair = tuple[PoolState, PoolState]


class Pair(Question):
    label = "Paired comparisons"
    gives = ("pairs",)

    framing: Literal["chronic", "temporary"] = Field(default="chronic", title="Framing")
    retest_share: float = Field(
        default=0,
        ge=0,
        le=1,
        title="Retest share",
        description="From 0 to 1: those whose last pair repeats their first, half of them reversed",
    )
    endpoints: bool = Field(default=False, title="Draw full health and dead like any other state")

    @model_validator(mode="after")
    def _death_is_lasting(self) -> Self:
        if self.endpoints and self.framing != "chronic":
            raise ValueError("endpoints need the chronic framing, as nobody is dead for a week")
        return self

    def needs(self) -> tuple[str, ...]:
        return RESERVED_KEYS if self.endpoints else ()

    def eligible(self, pool: Pool) -> list[PoolState]:
        ends = [s for s in pool.states if s.key in RESERVED_KEYS] if self.endpoints else []
        return pool.framed(self.framing) + ends

    def problems(self, pool: Pool) -> list[str]:
        if count_families(pool.framed(self.framing)) >= 2:
            return []
        return [
            f"pairs need at least two states that allow the {self.framing} framing. "
            "Add some, or remove this version from the protocol."
        ]

    def warnings(self, pool: Pool) -> list[str]:
        possible = comb(count_families(self.eligible(pool)), 2)
        if not 0 < possible < self.count:
            return []
        return [f"the states make only {possible} {self.framing} pairs, not {self.count}."]

    def deal(self, dealer: Dealer) -> list[Item]:
        retest = self._retest_order(dealer)
        repeated = self._draw_for_retest(dealer) if retest != "none" else None
        if repeated is None:
            return self._items(dealer, self.count)
        again = (repeated[1], repeated[0]) if retest == "reversed" else repeated
        between = self._items(dealer, self.count - 2)
        return [self._item(dealer, repeated), *between, self._item(dealer, again, retest=True)]

    def read(self, item: Item, posted: Posted) -> Reply:
        return Reply("pairs", choice=read_choice(posted))

    def simulate(self, item: Item, keys: list[str], person: Person) -> Posted:
        return {"answer": "a" if person.finds_healthier(keys[0], keys[1]) else "b"}

    @property
    def _group(self) -> str:
        return f"pair/{self.framing}"

    def _item(
        self, dealer: Dealer, pair: StatePair, design: str = BALANCED, retest: bool = False
    ) -> Item:
        ids, design = [state.id for state in pair], design if dealer.adapt else ""
        return Item(ids, framing=self.framing, retest=retest, design=design)

    def _items(self, dealer: Dealer, count: int) -> list[Item]:
        """Whatever cannot be drawn adaptively is drawn least-allocated."""
        items, states = [], self.eligible(dealer.pool)
        if drawer := dealer.adapt and dealer.adapt(states):
            tally = dealer.tally(self._group)
            exposure = [tally.get(str(state.id), 0) for state in states]
            for a, b, design in drawer.draw(count, exposure, dealer.met, dealer.rng):
                items.append(self._item(dealer, (states[a], states[b]), design))
                dealer.take(self._group, states[a].id)
                dealer.take(self._group, states[b].id)
        return items + [self._item(dealer, pair) for pair in self._draw(dealer, count - len(items))]

    def _retest_order(self, dealer: Dealer) -> str:
        if not self.retest_share or self.count < 2:
            return "none"
        half = self.retest_share / 2
        shares = {"none": 1 - self.retest_share, "same": half, "reversed": half}
        return dealer.take_by_share(f"retest-order/{self.framing}/{self.retest_share}", shares)

    def _draw_for_retest(self, dealer: Dealer) -> StatePair | None:
        """Retests are spread over the states too, so exposure is even with or without them."""
        group = f"retest/{self.framing}"
        queue = dealer.ranked(self._group, self.eligible(dealer.pool))
        queue.sort(key=lambda state: dealer.tally(group).get(str(state.id), 0))
        pair = self._take_pair(dealer, queue)
        for state in pair or ():
            dealer.take(group, state.id)
        return pair

    def _draw(self, dealer: Dealer, count: int) -> list[StatePair]:
        pairs: list[StatePair] = []
        queue: list[PoolState] = []
        while len(pairs) < count:
            pair = self._take_pair(dealer, queue)
            if pair is None:
                queue = self._queue(dealer, count - len(pairs))
                pair = self._take_pair(dealer, queue)
            if pair is None:
                break  # a very small study has run out of different pairs
            pairs.append(pair)
        return pairs

    def _queue(self, dealer: Dealer, pairs: int) -> list[PoolState]:
        ranked = dealer.ranked(self._group, self.eligible(dealer.pool))
        due = 2 * min(pairs, len(ranked) // 2)
        # Unshuffled, two states that lag behind the rest would meet only each other.
        return dealer.rng.sample(ranked[:due], due) + ranked[due:]

    def _take_pair(self, dealer: Dealer, queue: list[PoolState]) -> StatePair | None:
        for first, second in combinations(queue, 2):
            families = frozenset((first.family, second.family))
            if len(families) == 2 and families not in dealer.met:
                dealer.met.add(families)
                for state in (first, second):
                    queue.remove(state)
                    dealer.take(self._group, state.id)
                return (first, second) if dealer.rng.random() < 0.5 else (second, first)
        return None
