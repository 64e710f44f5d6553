"""What each of a meeting's pages shows."""

from statistics import mean
from typing import Any

from surveyapp.fieldwork.experts.cards import Card, shown_card
from surveyapp.fieldwork.experts.meeting_answers import in_box
from surveyapp.fieldwork.experts.meeting_record import RANK, RECONCILE, SETTLE, VAS, Entry
from surveyapp.fieldwork.experts.meeting_room import Room
from surveyapp.fieldwork.experts.meeting_trade_offs import TradeOff, written_out
from surveyapp.fieldwork.experts.values import latest_values
from surveyapp.fieldwork.models import Source
from surveyapp.fieldwork.questions.base import Posted
from surveyapp.fieldwork.questions.vas import BEST, SPACING
from surveyapp.studies.models import State

WAIT = "wait"

Context = dict[str, Any]


def content(room: Room, task: str, entry: Entry | None, posted: Posted) -> Context:
    if task == RANK:
        ranked, unranked = room.record.ranked, room.record.unranked
        lists = {"ranked": ranked, "unranked": unranked, "missed": room.missed}
        return {name: _titled(room, entries) for name, entries in lists.items()}
    if task == RECONCILE:
        return _reconciliation(room, posted)
    context: Context = {"missed": _titled(room, room.missed)} if task == WAIT else {}
    if entry is None:
        return context
    state = State.objects.get(pk=entry.state)
    order = room.record.ranked if task == VAS else list(room.record.entries.values())
    context |= {"card": shown_card(state), "number": order.index(entry) + 1, "total": len(order)}
    if task == VAS:
        rated = [each for each in order if each.vas is not None]
        return context | {"marks": range(BEST, -1, -SPACING), "rated": _titled(room, rated)}
    if task not in (SETTLE, WAIT):
        return context | {"offer": written_out(entry.searches[task].offer)}
    if entry.settled is None:
        return context | {"found": {form: _shown(each) for form, each in entry.found.items()}}
    spread = _spread(room, entry.settled, state) if room.is_revealed(entry) else {}
    return context | spread | {"own": _shown(entry.settled)}


def _shown(value: TradeOff) -> Context:
    return {"weight": value.weight} | {form: written_out(n) for form, n in value._asdict().items()}


def _spread(room: Room, own: TradeOff, state: State) -> Context:
    """Without names. A preview has only itself for company."""
    respondent = room.respondent
    previewing = respondent.source == Source.PREVIEW
    given = {} if previewing else latest_values(respondent.sample, state)
    given.pop(respondent.pk, None)
    weights = [(1 - rounds[max(rounds)], False) for rounds in given.values()]
    weights.append((own.weight, True))
    return {"spread": sorted(weights), "mean": mean(weight for weight, _ in weights)}


def _reconciliation(room: Room, posted: Posted) -> Context:
    clashes = room.record.out_of_order()
    # By trade-off, with any that they missed at the end.
    entries = sorted(room.record.ranked, key=lambda e: e.settled.weight if e.settled else 2)
    rows = [
        {
            "entry": entry,
            "title": card.title,
            "clashes": entry.place in clashes,
            "boxes": {
                task: posted.get(f"{task}-{entry.place}", text)
                for task, text in in_box(entry).items()
            },
        }
        for entry, card in _titled(room, entries)
    ]
    return {"rows": rows, "clashes": bool(clashes)}


def _titled(room: Room, entries: list[Entry]) -> list[tuple[Entry, Card]]:
    states = State.objects.in_bulk([entry.state for entry in entries])
    return [(entry, shown_card(states[entry.state])) for entry in entries]
