"""Storing the answers of a respondent who has been dealt questions."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from surveyapp.fieldwork.allocation import open_ledger, questions_of
from surveyapp.fieldwork.models import Answer, Respondent, Status
from surveyapp.fieldwork.quality import Reasons, final_flags, replace_flags
from surveyapp.fieldwork.questions.base import Item, Posted, Question, Reply
from surveyapp.fieldwork.turns import advance


def current_question(respondent: Respondent) -> tuple[Question, Item]:
    item = Item(**respondent.plan[respondent.position])
    return questions_of(respondent.study.protocol, respondent.version)[item.block], item


def record_answer(respondent: Respondent, posted: Posted) -> None:
    """Store the reply to the current question, unless another request already has."""
    question, item = current_question(respondent)
    reply = question.read(item, posted)
    position = respondent.position
    answer = Answer(
        study_id=respondent.study_id,
        respondent=respondent,
        language=respondent.language,
        seconds=round((timezone.now() - respondent.last_seen_at).total_seconds(), 2),
        **answer_columns(question, item, reply, position),
    )
    changes: dict[str, Any] = {"position": position + 1}
    if respondent.status == Status.COMPLETED:
        # A panellist's retest. They keep their place and outcome, whether or not they finish it.
        _store(respondent, changes, answer, None)
        return
    if reply.then is not None:
        plan = list(respondent.plan)
        plan[position] = reply.then.as_json()
        changes = {"plan": plan}
    elif position + 1 == len(respondent.plan) and not respondent.study.protocol.asked("after"):
        _finish(respondent, changes, answer)
        return
    _accept(respondent, changes, answer)


def record_closing_background(respondent: Respondent, background: dict[str, Any]) -> None:
    _finish(respondent, {"background": respondent.background | background})


def answer_columns(question: Question, item: Item, reply: Reply, position: int) -> dict[str, Any]:
    second, third = reply.between or (item.states[1] if len(item.states) > 1 else None, None)
    return {
        "position": position + 1,
        "step": len(item.trail) + 1,
        "question": question.type,
        "kind": reply.kind,
        "state_id": item.states[0],
        "second_state_id": second,
        "third_state_id": third,
        "round": reply.round,
        "framing": item.framing,
        "retest": item.retest,
        "offer": item.offer,
        "choice": reply.choice,
        "value": reply.value,
        "detail": {"design": item.design} if item.design else None,
    }


def _finish(respondent: Respondent, changes: dict[str, Any], answer: Answer | None = None) -> None:
    """The outcome is settled before anything is written, so nobody is complete in passing."""
    flags = final_flags(respondent, answer)
    changes |= {"finished_at": timezone.now()}
    if not respondent.study.protocol.quality.excludes(flags):
        _accept(respondent, changes | {"status": Status.COMPLETED}, answer, flags)
        return
    with open_ledger(respondent.sample, respondent.source) as ledger:
        # Opening the ledger may itself have released their place.
        unmoved = Respondent.objects.filter(pk=respondent.pk, turn=respondent.turn)
        status = unmoved.values_list("status", flat=True).first()
        if status not in (Status.ACTIVE, Status.LAPSED):
            return
        respondent.status, background = status, respondent.background
        stored = _store(respondent, changes | {"status": Status.POOR_QUALITY}, answer, flags)
        if stored and status == Status.ACTIVE:
            ledger.add(background, respondent.holds, -1)


def _accept(
    respondent: Respondent,
    changes: dict[str, Any],
    answer: Answer | None,
    flags: Reasons | None = None,
) -> None:
    if respondent.status == Status.ACTIVE and _store(respondent, changes, answer, flags):
        return
    # Either the page was posted twice, or the place was released, perhaps a moment ago.
    lapsed = Respondent.objects.filter(pk=respondent.pk, turn=respondent.turn, status=Status.LAPSED)
    if not lapsed.exists():
        return
    respondent.status = Status.LAPSED
    with open_ledger(respondent.sample, respondent.source) as ledger:
        if not ledger.has_room(respondent.background):
            too_late = {"status": Status.QUOTA_FULL, "finished_at": timezone.now()}
            _store(respondent, changes | too_late, answer, flags)
        elif _store(respondent, {"status": Status.ACTIVE} | changes, answer, flags):
            ledger.add(respondent.background, respondent.holds)


def _store(
    respondent: Respondent, changes: dict[str, Any], answer: Answer | None, flags: Reasons | None
) -> bool:
    if flags is None:
        return advance(respondent, answer, **changes)
    with transaction.atomic():
        if moved := advance(respondent, answer, **changes):
            replace_flags({respondent.pk: flags})
    return moved
