"""Standard gamble: the state for life, or a treatment that gives full health or death?"""

from typing import Any, ClassVar

from surveyapp.fieldwork.questions.base import Item
from surveyapp.fieldwork.questions.tradeoff import Tradeoff


class Sg(Tradeoff):
    label = "Standard gamble"
    gives = ("sg",)

    whole: ClassVar[int] = 100  # per cent

    def context(self, item: Item) -> dict[str, Any]:
        cured = round(item.offer or 0)
        people = [person < cured for person in range(self.whole)]
        return {"cured": cured, "killed": self.whole - cured, "people": people}
