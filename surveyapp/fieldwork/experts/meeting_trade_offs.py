"""Finding a person trade-off by ping-pong, and the numbers that panellists read and type."""

import math
import re
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from estimation.dutch import pto
from estimation.dutch.pto import HEALTHY_PEOPLE, PTO1
from surveyapp.fieldwork.questions.base import InvalidAnswer
from surveyapp.studies.languages import current_speech, say
from surveyapp.studies.models import SOURCE_LANGUAGE

MAX_PERSONS = 1_000_000_000
HEALTHY, OTHERS, EQUAL, TYPED, ENDLESS = "a", "b", "equal", "typed", "endless"
# The bids are ours. They swing between low and high, then reach outwards if they must.
BIDS = (1_100, 11_000, 1_300, 4_000, 1_010, 101_000, 1_001, 1_001_000)
CLOSE_ENOUGH = 1.2  # the ratio of two bids' excesses over 1,000

_GROUPED = re.compile(r"\d{1,3}([,.'\s]\d{3})+")


class TradeOff(NamedTuple):
    """One value, in both forms. One of them is infinite at each end of the scale."""

    pto1: float
    pto2: float

    @classmethod
    def of(cls, task: str, persons: float) -> Self:
        if task == PTO1:
            return cls(persons, pto.pto2_from_pto1(persons))
        return cls(pto.pto1_from_pto2(persons), persons)

    @property
    def value(self) -> float:
        return pto.value_of_pto1(self.pto1)

    @property
    def weight(self) -> float:
        return 1 - self.value


@dataclass(frozen=True)
class Search:
    """What one form's answers so far say about the number of people."""

    too_few: float = HEALTHY_PEOPLE
    enough: float = math.inf
    found: float | None = None

    @property
    def offer(self) -> int:
        return next((bid for bid in BIDS if self.too_few < bid < self.enough), 0) or self._middle

    @property
    def _middle(self) -> int:
        excess = math.sqrt((self.too_few - HEALTHY_PEOPLE) * (self.enough - HEALTHY_PEOPLE))
        return HEALTHY_PEOPLE + round(float(f"{excess:.2g}"))

    def after(self, choice: str, typed: float | None = None) -> "Search":
        if choice in (HEALTHY, OTHERS):
            bound = {"too_few" if choice == HEALTHY else "enough": float(self.offer)}
            narrower = replace(self, **bound)
            return replace(narrower, found=narrower._conclusion())
        return replace(self, found={EQUAL: self.offer, TYPED: typed, ENDLESS: math.inf}[choice])

    def _conclusion(self) -> float | None:
        if self.enough == min(BIDS):
            return HEALTHY_PEOPLE
        if self.too_few == max(BIDS):
            return math.inf
        low, high = self.too_few - HEALTHY_PEOPLE, self.enough - HEALTHY_PEOPLE
        return self._middle if high <= max(low * CLOSE_ENOUGH, low + 1) else None


def read_persons(text: str) -> int:
    """A whole number, with its thousands grouped in any country's way or not at all."""
    text = text.strip()
    digits = re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else text
    if not re.fullmatch(r"-?\d{1,15}", digits) or int(digits) > MAX_PERSONS:
        raise InvalidAnswer(say("Please type a whole number of people, up to 1,000,000,000."))
    if int(digits) < HEALTHY_PEOPLE:
        raise InvalidAnswer(say("The number of people cannot be under 1,000."))
    return int(digits)


def written_out(persons: float) -> str:
    if math.isinf(persons):
        return say("no number is enough")
    english = current_speech().code.split("-")[0] == SOURCE_LANGUAGE
    return f"{persons:,.0f}".replace(",", "," if english else "\N{NO-BREAK SPACE}")
