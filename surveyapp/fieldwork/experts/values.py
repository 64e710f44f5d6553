"""What a panel's real members have said at its meeting."""

from collections import defaultdict
from typing import NamedTuple

from estimation.dutch.pto import PTO1, PTO2
from surveyapp.fieldwork.allocation import questions_of
from surveyapp.fieldwork.experts.meeting_record import RATINGS, TASKS, Record
from surveyapp.fieldwork.experts.meeting_trade_offs import TradeOff
from surveyapp.fieldwork.experts.models import Meeting
from surveyapp.fieldwork.models import Answer, Respondent, Source
from surveyapp.studies.models import Sample, State, Study


class Progress(NamedTuple):
    settled: bool  # on a value for the current indicator
    revised: bool  # or confirmed it, since the reveal
    closing: str  # the step reached: "rank", "vas", "reconcile" or "done"


def latest_values(sample: Sample, state: State) -> dict[int, dict[int, float]]:
    """By respondent and round, from 1 (full health) to 0 (dead)."""
    rows = Answer.objects.filter(
        respondent__sample=sample,
        respondent__source=Source.SURVEY,
        state=state,
        kind=RATINGS,
        question__in=(PTO1, PTO2),
    ).order_by("id")
    values: dict[int, dict[int, float]] = {}
    for person, number, task, persons in rows.values_list(
        "respondent", "round", "question", "value"
    ):
        values.setdefault(person, {}).setdefault(number, TradeOff.of(task, persons or 0).value)
    return values


def progress(sample: Sample) -> dict[int, Progress]:
    """By respondent, for everyone who has joined."""
    current = Meeting.objects.filter(sample=sample).values_list("indicator", flat=True).first()
    people = sample.respondents.filter(source=Source.SURVEY)
    # The ping-pong steps are most of the rows, and say nothing about progress.
    rows = Answer.objects.filter(respondent__in=people, question__in=TASKS)
    answers = defaultdict(list)
    for answer in rows.exclude(kind="", question__in=(PTO1, PTO2)):
        answers[answer.respondent_id].append(answer)
    found = {}
    for person in people:
        if indicators := dealt_indicators(sample.study, person):
            record = Record(indicators, answers[person.pk])
            entry = record.about(current)
            settled, revised = (bool(entry.rounds), entry.discussed) if entry else (False, False)
            found[person.pk] = Progress(settled, revised, record.closing)
    return found


def dealt_indicators(study: Study, respondent: Respondent) -> dict[int, int]:
    """The state at each of the meeting's places in their plan, counted from 1."""
    if not respondent.plan:
        return {}
    blocks = questions_of(study.protocol, respondent.version)
    return {
        place: item["states"][0]
        for place, item in enumerate(respondent.plan, start=1)
        if blocks[item.get("block", 0)].type == "meeting"
    }
