"""An expert panel's meeting. Its pages follow a moderator, so they live in `experts`."""

from typing import Self

from pydantic import Field, model_validator

from estimation.simulation import Person
from surveyapp.fieldwork.dealer import Dealer
from surveyapp.fieldwork.questions.base import Item, Posted, Question, Reply
from surveyapp.studies.pool import Pool, PoolState
from surveyapp.studies.protocol import Block


class MeetingBlock(Question):
    label = "Person trade-off meeting"
    gives = ("pto1", "pto2", "vas")

    indicators: list[str] = Field(
        min_length=1, max_length=100, title="Keys of the indicators, in order"
    )

    @model_validator(mode="after")
    def _counts_its_indicators(self) -> Self:
        if len(set(self.indicators)) < len(self.indicators):
            raise ValueError("indicators names a state twice")
        if len(self.indicators) != self.count:
            raise ValueError(f"count must be the number of indicators, {len(self.indicators)}")
        return self

    def require_place(self, later: list[Block]) -> None:
        if any(block.type != "placement" for block in later):
            raise ValueError("only placements can follow a meeting")

    def problems(self, pool: Pool) -> list[str]:
        lacking = [key for key in self.indicators if find_indicator(pool, key) is None]
        if not lacking:
            return []
        return [f"the meeting needs indicators that the study lacks: {', '.join(lacking)}."]

    def deal(self, dealer: Dealer) -> list[Item]:
        states = (find_indicator(dealer.pool, key) for key in self.indicators)
        return [Item([state.id]) for state in states if state]

    def read(self, item: Item, posted: Posted) -> Reply:
        raise TypeError("A meeting's answers are read by experts.meeting_answers.")

    def simulate(self, item: Item, keys: list[str], person: Person) -> Posted:
        raise TypeError("A meeting is simulated as a whole, by experts.simulation.")


def find_indicator(pool: Pool, key: str) -> PoolState | None:
    """The original wording if it is still in use, so that the whole panel values the same one."""
    wordings = [state for state in pool.ordinary if state.is_among([key])]
    return min(wordings, key=lambda state: (state.key != key, state.id), default=None)
