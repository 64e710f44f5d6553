"""Time trade-off: ten years in the state, or fewer in full health?"""

from typing import Any, ClassVar

from surveyapp.fieldwork.questions.base import Item
from surveyapp.fieldwork.questions.tradeoff import STEPS, Tradeoff


class Tto(Tradeoff):
    label = "Time trade-off"
    gives = ("tto",)

    whole: ClassVar[int] = 10  # years

    def context(self, item: Item) -> dict[str, Any]:
        return {
            "lost": self.whole - (item.offer or 0),
            "half_years": [step < self.level(item) for step in range(STEPS)],
        }
