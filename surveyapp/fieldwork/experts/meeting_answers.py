"""Reading and storing a meeting's forms. Each form names the task and indicator that it showed."""

import math
from typing import Any

from django.db import transaction
from django.utils import timezone

from estimation.dutch.pto import PTO1, PTO2
from surveyapp.fieldwork.experts import meeting_record as tasks
from surveyapp.fieldwork.experts import meeting_trade_offs as choices
from surveyapp.fieldwork.experts.meeting_record import RATINGS, Entry
from surveyapp.fieldwork.experts.meeting_room import Room
from surveyapp.fieldwork.experts.meeting_trade_offs import TradeOff, read_persons, written_out
from surveyapp.fieldwork.models import Answer, Respondent, Status
from surveyapp.fieldwork.questions.base import InvalidAnswer, Item, Posted, read_choice
from surveyapp.fieldwork.questions.vas import Vas
from surveyapp.fieldwork.turns import advance
from surveyapp.studies.languages import say

KEEP, FINISH = "keep", "finish"

Rows = list[tuple[Entry, dict[str, Any]]]


class InvalidRow(InvalidAnswer):
    """One indicator's numbers on the reconciliation form."""

    def __init__(self, place: int, message: str) -> None:
        super().__init__(message)
        self.place = place


def record_form(room: Room, task: str, entry: Entry, posted: Posted) -> None:
    """Store the form, unless another request already has. Raises InvalidAnswer."""
    if task == tasks.SETTLE:
        rows = _settle(room, entry, posted)
    elif task == tasks.RANK:
        rows = _rank(room, posted)
    elif task == tasks.VAS:
        rows = [_rating(entry, tasks.VAS, _read_vas(posted), tasks.PRIVATE)]
    elif task == tasks.RECONCILE:
        rows = _reconcile(room, entry, posted)
    else:
        rows = _step(room, entry, posted)
    _store(room.respondent, rows)


def in_box(entry: Entry) -> dict[str, str]:
    """An indicator's numbers as the reconciliation form offers them for editing."""
    numbers = entry.settled._asdict() if entry.settled else {PTO1: math.inf, PTO2: math.inf}
    boxes = {task: written_out(n) if math.isfinite(n) else "" for task, n in numbers.items()}
    return boxes | {tasks.VAS: f"{entry.vas:.0f}"}


def _round(room: Room, entry: Entry) -> int:
    """Never an earlier round than their last, because the last round is the one that counts."""
    if not entry.rounds:
        return tasks.PRIVATE  # a first value, however late, so that a revision leaves it standing
    return max([tasks.DISCUSSED if room.is_revealed(entry) else tasks.PRIVATE, *entry.rounds])


def _step(room: Room, entry: Entry, posted: Posted) -> Rows:
    allowed = (choices.HEALTHY, choices.OTHERS, choices.EQUAL, choices.TYPED, choices.ENDLESS)
    choice = read_choice(posted, allowed)
    typed = read_persons(posted.get("persons", "")) if choice == choices.TYPED else None
    shown = {"question": entry.task, "offer": entry.searches[entry.task].offer}
    return [(entry, shown | {"choice": choice, "value": typed, "round": _round(room, entry)})]


def _settle(room: Room, entry: Entry, posted: Posted) -> Rows:
    offered = {KEEP: entry.settled} if entry.settled else entry.found
    choice = read_choice(posted, (*offered, choices.TYPED))
    if choice in offered:
        return _trade_off(entry, offered[choice], _round(room, entry))
    task = read_choice({"answer": posted.get("form")}, (PTO1, PTO2))
    typed = TradeOff.of(task, read_persons(posted.get("persons", "")))
    return _trade_off(entry, typed, _round(room, entry))


def _rank(room: Room, posted: Posted) -> Rows:
    left = {str(entry.place): entry for entry in room.record.unranked}
    choice = read_choice(posted, (*left, tasks.AGAIN))
    if choice == tasks.AGAIN:
        return [(room.record.unranked[0], {"question": tasks.RANK, "choice": choice})]
    chosen = [left.pop(choice)]
    if len(left) == 1:
        chosen += left.values()
    ranks = enumerate(chosen, start=len(room.record.ranked) + 1)
    return [(entry, {"question": tasks.RANK, "value": rank}) for rank, entry in ranks]


def _reconcile(room: Room, first: Entry, posted: Posted) -> Rows:
    rows: Rows = []
    for entry in room.record.entries.values():
        try:
            rows += _changes(entry, posted)
        except InvalidAnswer as error:
            raise InvalidRow(entry.place, str(error)) from error
    if posted.get("answer") == FINISH:
        rows.append((first, {"question": tasks.RECONCILE, "round": tasks.RECONCILED}))
    return rows


def _changes(entry: Entry, posted: Posted) -> Rows:
    shown = in_box(entry)
    typed = {task: posted.get(f"{task}-{entry.place}", "").strip() for task in shown}
    changed = {task: text for task, text in typed.items() if text and text != shown[task]}
    rows: Rows = []
    if text := changed.pop(tasks.VAS, None):
        rows.append(_rating(entry, tasks.VAS, _read_vas({"answer": text}), tasks.RECONCILED))
    values = [TradeOff.of(task, read_persons(text)) for task, text in changed.items()]
    if len({round(each.value, 3) for each in values}) > 1:
        raise InvalidAnswer(say("Change PTO1 or PTO2, not both. The other will follow."))
    return rows + (_trade_off(entry, values[0], tasks.RECONCILED) if values else [])


def _read_vas(posted: Posted) -> float | None:
    return Vas(type=tasks.VAS, count=1).read(Item([]), posted).value


def _trade_off(entry: Entry, value: TradeOff, number: int) -> Rows:
    """Unrounded, so that both forms give the same value. An infinite form has no row."""
    forms = value._asdict().items()
    return [_rating(entry, task, n, number) for task, n in forms if math.isfinite(n)]


def _rating(
    entry: Entry, task: str, value: float | None, number: int
) -> tuple[Entry, dict[str, Any]]:
    return entry, {"question": task, "kind": RATINGS, "value": value, "round": number}


@transaction.atomic
def _store(respondent: Respondent, rows: Rows) -> None:
    seconds = round((timezone.now() - respondent.last_seen_at).total_seconds(), 2)
    if not advance(respondent):
        # Either the page was posted twice, or they lapsed a moment ago, which stops nobody here.
        respondent.status = Status.LAPSED
        if not advance(respondent):
            return
    _set_aside_replaced(respondent, rows)
    for entry, columns in rows:
        entry.steps += 1
        respondent.answers.create(
            study_id=respondent.study_id,
            position=entry.place,
            step=entry.steps,
            state_id=entry.state,
            language=respondent.language,
            seconds=seconds,
            detail={"panel": respondent.sample.slug},
            **columns,
        )


def _set_aside_replaced(respondent: Respondent, rows: Rows) -> None:
    """A round has one value. An earlier one in the same round is kept, but as a step."""
    replaced = 0
    for entry, columns in rows:
        if columns.get("kind") == RATINGS:
            replaced += Answer.objects.filter(
                respondent=respondent,
                position=entry.place,
                kind=RATINGS,
                round=columns["round"],
                question__in=[tasks.VAS] if columns["question"] == tasks.VAS else [PTO1, PTO2],
            ).update(kind="", choice=tasks.REPLACED)
    if replaced:
        respondent.study.revise()
