"""Interpolation: put a state level with an indicator on the scale, or between two neighbours."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Self

from pydantic import Field, model_validator

from estimation.answers.tables import DEAD, FULL_HEALTH
from estimation.simulation import Person
from surveyapp.fieldwork.dealer import Dealer, count_families
from surveyapp.fieldwork.experts.cards import shown_card
from surveyapp.fieldwork.questions.base import InvalidAnswer, Item, Posted, Question, Reply
from surveyapp.studies.languages import say
from surveyapp.studies.models import State
from surveyapp.studies.pool import Pool, PoolState
from surveyapp.studies.protocol import Block

GROUP = "placement"  # in the dealer's counts

Steps = Sequence[tuple[int, float]]  # state ids and weights, from full health to dead


class Spot(NamedTuple):
    """Somewhere a state can go. Level with an indicator, it is both the milder and the worse."""

    milder: int
    worse: int
    weight: float

    @property
    def answer(self) -> str:
        return f"{self.milder},{self.worse}"


def spots(steps: Steps) -> list[Spot]:
    found = [Spot(steps[0][0], *steps[0])]
    for (milder, low), (worse, high) in pairwise(steps):
        found += [Spot(milder, worse, (low + high) / 2), Spot(worse, worse, high)]
    return found


class Placement(Question):
    label = "Placements on the panel's scale"
    gives = ("placements",)

    common_core: list[str] = Field(min_length=1, max_length=100, title="Keys of the common core")
    placed_by: int = Field(default=6, ge=1, le=1000, title="Panellists for each other state")
    retest_after_days: int = Field(default=60, ge=0, le=3650, title="Days until the retest")

    @model_validator(mode="after")
    def _has_room_for_the_core(self) -> Self:
        if len(set(self.common_core)) < len(self.common_core):
            raise ValueError("common_core names a state twice")
        if len(self.common_core) > self.count:
            raise ValueError("count includes the common core, so it cannot be smaller")
        return self

    def require_place(self, later: list[Block]) -> None:
        if later:
            raise ValueError("placements come after the meeting, as the last block")

    def needs(self) -> tuple[str, ...]:
        return (FULL_HEALTH, DEAD)

    def problems(self, pool: Pool) -> list[str]:
        lacking = [k for k in self.common_core if not any(s.is_among([k]) for s in pool.ordinary)]
        if not lacking:
            return []
        return [f"the common core needs states that the study lacks: {', '.join(lacking)}."]

    def deal(self, dealer: Dealer) -> list[Item]:
        """Nothing yet: a newcomer arrives before there is a scale."""
        return []

    def others(self, pool: Pool, indicators: Collection[int]) -> list[PoolState]:
        """The states that are shared out: neither on the scale nor in the common core."""
        return [s for s in _off_scale(pool, indicators) if not s.is_among(self.common_core)]

    def first_round(self, dealer: Dealer, steps: Steps, block: int) -> list[Item]:
        """The common core, shuffled in among the states that most need another placement."""
        indicators = dict(steps)
        core = [s for s in _off_scale(dealer.pool, indicators) if s.is_among(self.common_core)]
        tally = dealer.tally(GROUP)
        short = [
            state
            for state in self.others(dealer.pool, indicators)
            if tally.get(str(state.id), 0) < self.placed_by
        ]
        states = dealer.take_states(GROUP, core, count_families(core))
        states += dealer.take_states(GROUP, short, self.count - len(states))
        return _items(dealer, [state.id for state in states], steps, block, retest=False)

    def second_round(self, dealer: Dealer, first: Sequence[Item], core: set[int]) -> list[Item]:
        """Their common core again, in the wording that they saw and in a new order."""
        states = [item.states[0] for item in first if item.states[0] in core]
        return _items(dealer, states, first[0].scale, first[0].block, retest=True)

    def context(self, item: Item) -> dict[str, Any]:
        ids = [state for state, _ in item.scale]
        states = State.objects.in_bulk([*ids, *item.states])
        titles = {state: shown_card(states[state]).title for state in ids[1:-1]}
        titles |= {ids[0]: say("Full health"), ids[-1]: say("Dead")}
        return {
            "card": shown_card(states[item.states[0]]),
            "spots": [
                {
                    "answer": spot.answer,
                    "is_level": spot.milder == spot.worse,
                    "milder": titles[spot.milder],
                    "worse": titles[spot.worse],
                    "weight": spot.weight,
                }
                for spot in spots(item.scale)
            ],
        }

    def read(self, item: Item, posted: Posted) -> Reply:
        """The answer is the two indicators' ids, with a comma between them."""
        places = {str(state): place for place, (state, _) in enumerate(item.scale)}
        given = str(posted.get("answer", "")).split(",")
        if len(given) != 2 or not all(state in places for state in given):
            raise InvalidAnswer(say("Please choose a place on the scale."))
        milder, worse = sorted(places[state] for state in given)
        if worse - milder > 1:
            raise InvalidAnswer(
                say("Those two are not neighbours on the scale. Choose a place between neighbours.")
            )
        between = item.scale[milder][0], item.scale[worse][0]
        return Reply("placements", between=between, round=2 if item.retest else 1)

    def simulate(self, item: Item, keys: list[str], person: Person) -> Posted:
        weight = person.weight(keys[0])
        return {"answer": min(spots(item.scale), key=lambda spot: abs(spot.weight - weight)).answer}


def _off_scale(pool: Pool, indicators: Collection[int]) -> list[PoolState]:
    """An indicator's rewordings are on the scale with it."""
    families = {state.family for state in pool.states if state.id in indicators} | {*indicators}
    return [state for state in pool.ordinary if state.family not in families]


def _items(dealer: Dealer, states: list[int], steps: Steps, block: int, retest: bool) -> list[Item]:
    return [
        Item([state], block, retest=retest, scale=list(steps), progress=(number, len(states)))
        for number, state in enumerate(dealer.rng.sample(states, len(states)), start=1)
    ]
