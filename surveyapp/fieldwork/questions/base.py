"""What every question type provides."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from estimation.simulation import Person
from surveyapp.fieldwork.dealer import Dealer
from surveyapp.studies.languages import say
from surveyapp.studies.protocol import Block

Posted = Mapping[str, Any]


class InvalidAnswer(Exception):
    """The form cannot be accepted. The message is for the respondent."""


@dataclass(slots=True)
class Item:
    """One question as dealt to one respondent."""

    states: list[int]  # in the order shown
    block: int = 0  # its place among the version's blocks
    framing: str = ""
    retest: bool = False
    design: str = ""  # how a pair was drawn, where pairs are adaptive
    offer: float | None = None
    trail: list[str] = field(default_factory=list)  # the choices at earlier steps
    scale: list[tuple[int, float]] = field(default_factory=list)  # to place it on: ids and weights
    progress: tuple[int, int] | None = None  # its number and the total, within a written round

    def after(self, choice: str, offer: float) -> "Item":
        """The next step of a stepwise question."""
        return replace(self, offer=offer, trail=[*self.trail, choice])

    def as_json(self) -> dict[str, Any]:
        """Without defaults, which are most of a stored plan otherwise."""
        values = ((part.name, getattr(self, part.name)) for part in fields(self))
        return {name: value for name, value in values if value or (name, value) == ("offer", 0)}


@dataclass(frozen=True, slots=True)
class Reply:
    """A validated reply, as it is stored."""

    kind: str  # the answer file that it is exported in; empty for a step on the way
    choice: str = ""
    value: float | None = None
    then: Item | None = None  # the next step of a stepwise question
    between: tuple[int, int] | None = None  # a placement's milder and worse indicators
    round: int = 1


class Question(Block):
    """A block of a protocol that can draw, show, validate and simulate its questions."""

    @abstractmethod
    def deal(self, dealer: Dealer) -> list[Item]:
        """Draw this block's questions for a newcomer."""

    @abstractmethod
    def read(self, item: Item, posted: Posted) -> Reply:
        """Validate a posted form, or raise InvalidAnswer."""

    @abstractmethod
    def simulate(self, item: Item, keys: list[str], person: Person) -> Posted:
        """The form that this simulated person would post about the states with these keys."""

    def context(self, item: Item) -> dict[str, Any]:
        """What the template survey/questions/TYPE.html needs beyond `item` and `descriptions`."""
        return {}


def read_choice(posted: Posted, allowed: tuple[str, ...] = ("a", "b")) -> str:
    if posted.get("answer") not in allowed:
        raise InvalidAnswer(say("Please choose an answer to continue."))
    return str(posted["answer"])
