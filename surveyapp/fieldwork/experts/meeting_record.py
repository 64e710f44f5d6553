"""What one panellist has said at the meeting, replayed from their stored answers."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from estimation.dutch.pto import PTO1, PTO2
from surveyapp.fieldwork.experts.meeting_trade_offs import Search, TradeOff
from surveyapp.fieldwork.models import Answer

RATINGS = "ratings"
SETTLE, RANK, VAS, RECONCILE, DONE = "settle", "rank", "vas", "reconcile", "done"
TASKS = (PTO1, PTO2, RANK, VAS, RECONCILE)
AGAIN = "again"  # the choice that clears a ranking
REPLACED = "replaced"  # marks a rating that its author changed within the same round
PRIVATE, DISCUSSED, RECONCILED = 1, 2, 3  # the rounds


@dataclass
class Entry:
    """One indicator."""

    place: int  # its answers' position
    state: int
    steps: int = 0
    searches: dict[str, Search] = field(default_factory=lambda: {PTO1: Search(), PTO2: Search()})
    rounds: dict[int, TradeOff] = field(default_factory=dict)
    rank: float | None = None
    vas: float | None = None

    @property
    def settled(self) -> TradeOff | None:
        return self.rounds[max(self.rounds)] if self.rounds else None

    @property
    def discussed(self) -> bool:
        return max(self.rounds, default=0) >= DISCUSSED

    @property
    def task(self) -> str:
        """What they do next about it."""
        if self.rounds:
            return SETTLE
        return next((task for task, s in self.searches.items() if s.found is None), SETTLE)

    @property
    def found(self) -> dict[str, TradeOff]:
        return {task: TradeOff.of(task, s.found) for task, s in self.searches.items() if s.found}


class Record:
    def __init__(self, indicators: dict[int, int], answers: Iterable[Answer]) -> None:
        """`indicators` gives the state at each place."""
        self.entries = {place: Entry(place, state) for place, state in indicators.items()}
        self.reconciled = False
        for answer in sorted(answers, key=lambda answer: answer.pk):
            if entry := self.entries.get(answer.position):
                self._replay(entry, answer)

    def about(self, state: int | None) -> Entry | None:
        return next((entry for entry in self.entries.values() if entry.state == state), None)

    @property
    def ranked(self) -> list[Entry]:
        """Mildest first."""
        return sorted((e for e in self.entries.values() if e.rank), key=lambda e: e.rank or 0)

    @property
    def unranked(self) -> list[Entry]:
        return [entry for entry in self.entries.values() if not entry.rank]

    @property
    def unrated(self) -> list[Entry]:
        return [entry for entry in self.ranked if entry.vas is None]

    @property
    def closing(self) -> str:
        """The closing step that they have reached."""
        if self.unranked:
            return RANK
        if self.unrated:
            return VAS
        return DONE if self.reconciled else RECONCILE

    def out_of_order(self) -> set[int]:
        """The places of indicators that the trade-off and the VAS order in opposite ways."""
        both = [
            (entry.place, entry.settled.value, entry.vas)
            for entry in self.entries.values()
            if entry.settled and entry.vas is not None
        ]
        return {
            place
            for place, value, vas in both
            if any((value - other) * (vas - its_vas) < -1e-9 for _, other, its_vas in both)
        }

    def _replay(self, entry: Entry, answer: Answer) -> None:
        entry.steps = max(entry.steps, answer.step)
        task, value = answer.question, answer.value
        if answer.choice == REPLACED:
            return
        if task == VAS:
            entry.vas = value
        elif task == RECONCILE:
            self.reconciled = True
        elif task == RANK and answer.choice == AGAIN:
            for each in self.entries.values():
                each.rank = None
        elif task == RANK:
            entry.rank = value
        elif answer.kind == RATINGS and value:
            entry.rounds.setdefault(answer.round, TradeOff.of(task, value))
        elif task in entry.searches:
            entry.searches[task] = entry.searches[task].after(answer.choice, value)
