"""The search for indifference that the standard gamble and the time trade-off share.

Answer `a` is always life in the state. Answer `b` is being dead at first, and then the offer.
"""

from typing import ClassVar

from estimation.simulation import Person
from surveyapp.fieldwork.questions.base import Item, Posted, Reply, read_choice
from surveyapp.fieldwork.questions.rating import Rating

STEPS = 20  # between dead and full health
# Only a marker, as nobody is asked how much worse. It is small so that it barely moves a raw mean.
WORSE_THAN_DEAD = -0.001
UNNOTICED = 0.01  # a difference in utility that simulated people call about equal


class Tradeoff(Rating):
    iterative: ClassVar[bool] = True
    whole: ClassVar[int]  # the offer that would be as good as full health

    def read(self, item: Item, posted: Posted) -> Reply:
        choice = read_choice(posted, ("a", "b", "equal"))
        if item.offer is None:
            if choice == "a":
                return Reply("", choice, then=item.after(choice, self.whole / 2))
            return Reply("ratings", choice, WORSE_THAN_DEAD if choice == "b" else 0.0)
        level = self.level(item)
        if choice == "equal":
            return Reply("ratings", choice, level / STEPS)
        move = 1 if choice == "a" else -1
        turned = len(item.trail) > 1 and choice != item.trail[-1]
        if turned or not 0 < level + move < STEPS:
            return Reply("ratings", choice, (level + move / 2) / STEPS)
        return Reply("", choice, then=item.after(choice, (level + move) * self.whole / STEPS))

    def simulate(self, item: Item, keys: list[str], person: Person) -> Posted:
        gain = self.level(item) / STEPS - (1 - person.weight(keys[0]))
        return {"answer": "equal" if abs(gain) < UNNOTICED else "b" if gain > 0 else "a"}

    def level(self, item: Item) -> int:
        """The offer, in steps above dead."""
        return round((item.offer or 0) * STEPS / self.whole)
