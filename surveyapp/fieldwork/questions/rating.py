"""What the questions share that value one lifelong state at a time."""

from surveyapp.fieldwork.dealer import Dealer, count_families
from surveyapp.fieldwork.questions.base import Item, Question
from surveyapp.studies.pool import Pool


class Rating(Question):
    @property
    def drawn(self) -> int:
        """How many of the block's questions are about a drawn state."""
        return self.count

    def problems(self, pool: Pool) -> list[str]:
        if pool.framed("chronic"):
            return []
        return [f"{self.type.upper()} questions need a state that allows the chronic framing."]

    def warnings(self, pool: Pool) -> list[str]:
        possible = count_families(pool.framed("chronic"))
        if not 0 < possible < self.drawn:
            return []
        return [f"the states make only {possible} {self.type.upper()} questions, not {self.drawn}."]

    def deal(self, dealer: Dealer) -> list[Item]:
        states = dealer.take_states(self.type, dealer.pool.framed("chronic"), self.drawn)
        return [Item([state.id], framing="chronic") for state in states]
