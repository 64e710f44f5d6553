"""Population health equivalence: prevent 1,000 deaths, or some number of lifelong cases?"""

from typing import Annotated, Any

from pydantic import Field, field_validator

from estimation.answers.tables import BIDS, DEATHS
from estimation.simulation import Person
from surveyapp.fieldwork.dealer import Dealer, count_families
from surveyapp.fieldwork.questions.base import Item, Posted, Question, Reply, read_choice
from surveyapp.studies.pool import Pool


class Phe(Question):
    label = "Population health equivalence"
    gives = ("phe",)

    bids: list[Annotated[int, Field(gt=DEATHS, le=10**9)]] = Field(
        default=list(BIDS),
        min_length=1,
        max_length=20,
        title="Bids (numbers of cases)",
    )
    iterative: bool = Field(default=False, title="Move the bid on until the choice flips")

    @field_validator("bids")
    @classmethod
    def _ascending(cls, bids: list[int]) -> list[int]:
        return sorted(set(bids))

    def problems(self, pool: Pool) -> list[str]:
        if pool.phe:
            return []
        return ["PHE questions need a state that is marked phe and allows the chronic framing."]

    def warnings(self, pool: Pool) -> list[str]:
        possible = count_families(pool.phe)
        if not 0 < possible < self.count:
            return []
        return [f"the states make only {possible} PHE questions, not {self.count}."]

    def deal(self, dealer: Dealer) -> list[Item]:
        shares = {str(bid): 1.0 for bid in self.bids}
        return [
            Item(
                [state.id],
                framing="chronic",
                offer=int(dealer.take_by_share(f"bid/{state.id}", shares)),
            )
            for state in dealer.take_states("phe", dealer.pool.phe, self.count)
        ]

    def context(self, item: Item) -> dict[str, Any]:
        return {"deaths": DEATHS}

    def read(self, item: Item, posted: Posted) -> Reply:
        choice = "deaths" if read_choice(posted) == "a" else "cases"
        return Reply("phe", choice=choice, then=self._next_step(item, choice))

    def simulate(self, item: Item, keys: list[str], person: Person) -> Posted:
        return {"answer": "b" if person.prevents_cases(keys[0], item.offer or 0, DEATHS) else "a"}

    def _next_step(self, item: Item, choice: str) -> Item | None:
        if not self.iterative or (item.trail and item.trail[-1] != choice):
            return None
        offer = item.offer or 0
        if choice == "deaths":
            following = min((bid for bid in self.bids if bid > offer), default=None)
        else:
            following = max((bid for bid in self.bids if bid < offer), default=None)
        return None if following is None else item.after(choice, following)
