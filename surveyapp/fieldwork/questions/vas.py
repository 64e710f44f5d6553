"""Visual analogue scale: mark a state on a thermometer from 0 to 100, or type its number."""

from typing import Any, Self

from django.http import QueryDict
from pydantic import Field, model_validator

from estimation.answers.tables import DEAD
from estimation.simulation import Person
from surveyapp.fieldwork.dealer import Dealer
from surveyapp.fieldwork.questions.base import InvalidAnswer, Item, Posted, Reply
from surveyapp.fieldwork.questions.rating import Rating
from surveyapp.studies.languages import say

BEST = 100
SPACING = 5  # of the marks; any closer and a finger cannot pick one


class Vas(Rating):
    label = "Visual analogue scale"
    gives = ("vas",)

    rate_dead: bool = Field(default=False, title="Make the last question about being dead")

    @model_validator(mode="after")
    def _rates_a_state(self) -> Self:
        if not self.drawn:
            raise ValueError("rate_dead takes the last question, so count must be at least 2")
        return self

    @property
    def drawn(self) -> int:
        return self.count - self.rate_dead

    def needs(self) -> tuple[str, ...]:
        return (DEAD,) if self.rate_dead else ()

    def deal(self, dealer: Dealer) -> list[Item]:
        last = [Item([dealer.pool.reserved(key).id], framing="chronic") for key in self.needs()]
        return super().deal(dealer) + last

    def context(self, item: Item) -> dict[str, Any]:
        return {"marks": range(BEST, -1, -SPACING)}

    def read(self, item: Item, posted: Posted) -> Reply:
        """The mark and the box both post `answer`. A typed number may refine the mark before it."""
        given = posted.getlist("answer") if isinstance(posted, QueryDict) else [posted["answer"]]
        ratings = [_rating(text) for text in given if text.strip()]
        if not ratings:
            raise InvalidAnswer(say("Please mark the scale, or type a number from 0 to 100."))
        if max(ratings) - min(ratings) >= SPACING:
            raise InvalidAnswer(say("Your mark and your number differ. Please give just one."))
        return Reply("ratings", value=ratings[-1])

    def simulate(self, item: Item, keys: list[str], person: Person) -> Posted:
        dead = person.rating_of_dead if self.rate_dead else 0
        weight = 1 if keys[0] == DEAD else person.weight(keys[0])
        return {"answer": str(round(BEST - weight * (BEST - dead)))}


def _rating(text: str) -> int:
    try:
        number = float(text)
    except ValueError:
        number = -1.0
    if not (0 <= number <= BEST and number.is_integer()):
        raise InvalidAnswer(say("The scale runs from 0 to 100. Please give a whole number on it."))
    return int(number)
