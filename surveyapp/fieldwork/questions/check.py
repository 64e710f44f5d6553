"""An easy pair, to see whether the respondent is reading. It is in no answer file."""

from typing import Literal, Self

from pydantic import Field, model_validator

from estimation.simulation import Person
from surveyapp.fieldwork.dealer import Dealer
from surveyapp.fieldwork.questions.base import Item, Posted, Question, Reply, read_choice
from surveyapp.studies.pool import Pool
from surveyapp.studies.protocol import Block


class Check(Question):
    label = "Check pair"

    framing: Literal["chronic", "temporary"] = Field(default="chronic", title="Framing")
    mild: list[str] = Field(min_length=1, max_length=20, title="Keys of mild states")
    severe: list[str] = Field(min_length=1, max_length=20, title="Keys of severe states")

    @model_validator(mode="after")
    def _has_an_obvious_answer(self) -> Self:
        if both := sorted(set(self.mild) & set(self.severe)):
            raise ValueError(f"{both[0]} cannot be both mild and severe")
        if self.count > min(len(set(self.mild)), len(set(self.severe))):
            raise ValueError("each check needs a mild and a severe state of its own")
        return self

    def require_place(self, later: list[Block]) -> None:
        if not any(block.type == "pair" for block in later):
            raise ValueError("a check must come before a block of pairs, so a retest stays last")

    def problems(self, pool: Pool) -> list[str]:
        usable = pool.framed(self.framing)
        return [
            f"the check pair needs a {name} state that allows the {self.framing} framing, and "
            f"the study has none of {', '.join(keys)}."
            for name, keys in (("mild", self.mild), ("severe", self.severe))
            if not any(state.is_among(keys) for state in usable)
        ]

    def deal(self, dealer: Dealer) -> list[Item]:
        """By chance alone, so that nothing is added to the counts that balance the states."""
        states = dealer.pool.framed(self.framing)
        mild, severe = ([s.id for s in states if s.is_among(k)] for k in (self.mild, self.severe))
        count, rng = min(self.count, len(mild), len(severe)), dealer.rng
        items = []
        for pair in zip(rng.sample(mild, count), rng.sample(severe, count), strict=True):
            shown = rng.sample(pair, 2)
            # The offer is never shown. It is the mild state's place on the page, from 1.
            items.append(Item(shown, framing=self.framing, offer=shown.index(pair[0]) + 1))
        return items

    def read(self, item: Item, posted: Posted) -> Reply:
        """The value is 1 for the obvious answer, and 0 for the other."""
        choice = read_choice(posted)
        return Reply("", choice=choice, value=float((choice == "a") == (item.offer == 1)))

    def simulate(self, item: Item, keys: list[str], person: Person) -> Posted:
        return {"answer": "a" if person.finds_healthier(keys[0], keys[1]) else "b"}
