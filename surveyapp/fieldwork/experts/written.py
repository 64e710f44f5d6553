"""The written rounds: placements on the frozen scale, and later the common core again.

A panellist is complete after the first round, and stays so throughout the retest.
"""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from random import Random

from django.db import transaction
from django.db.models import Q, QuerySet

from surveyapp.fieldwork.dealer import Dealer
from surveyapp.fieldwork.experts.models import Scale
from surveyapp.fieldwork.experts.scale import (
    preview_steps,
)
from surveyapp.fieldwork.models import Respondent, Source, Status
from surveyapp.fieldwork.questions.base import Item
from surveyapp.fieldwork.questions.placement import GROUP, Placement
from surveyapp.fieldwork.turns import advance
from surveyapp.studies.models import Study

TAKING_PART = (Status.ACTIVE, Status.LAPSED, Status.COMPLETED)


@dataclass(frozen=True)
class WrittenProgress:
    """Of real panellists, in all of the study's panels."""

    scale: Scale | None  # once frozen
    retest_due_at: datetime | None  # by the protocol; the moderator decides
    members: int
    started: int
    finished: int
    retest_started: int
    retest_finished: int
    states: int  # to be shared out, so without the indicators and the common core
    states_done: int  # placed as often as the protocol asks
    placed_by: int


def has_due(respondent: Respondent) -> bool:
    """Whether their next page is a placement."""
    ahead = respondent.plan[respondent.position :]
    return respondent.status in TAKING_PART and bool(ahead) and "scale" in ahead[0]


def is_ready(respondent: Respondent) -> bool:
    """Whether `catch_up` has a round to deal them."""
    if respondent.status not in TAKING_PART or _block(respondent) is None:
        return False
    scales = Scale.objects.filter(study=respondent.study_id)
    if not _dealt(respondent, retest=False):
        previewed = respondent.position >= len(respondent.plan)
        return previewed if respondent.source == Source.PREVIEW else scales.exists()
    return (
        respondent.status == Status.COMPLETED
        and not _dealt(respondent, retest=True)
        and scales.exclude(retest_opened_at=None).exists()
    )


@transaction.atomic
def catch_up(respondent: Respondent) -> None:
    """Deal the round that has opened, if any. The scale's row is the lock for all the panels."""
    study = respondent.study
    scale = Scale.objects.select_for_update().filter(study=study).first()
    respondent.refresh_from_db(from_queryset=Respondent.objects.select_for_update(no_key=True))
    found = _block(respondent)
    if found is None or not is_ready(respondent):
        return
    index, block = found
    dealer = Dealer(study.pool(), {}, Random())
    if first := _dealt(respondent, retest=False):
        keys = block.common_core
        core = study.states.filter(Q(key__in=keys) | Q(variant_of__key__in=keys))
        items = block.second_round(dealer, first, set(core.values_list("pk", flat=True)))
    else:
        if respondent.source != Source.PREVIEW:
            dealer.counts[GROUP] = _times_dealt(study, respondent.source)
        items = block.first_round(dealer, scale.steps if scale else preview_steps(study), index)
    plan = [*respondent.plan, *(item.as_json() for item in items)]
    advance(respondent, plan=plan, position=len(respondent.plan))


def written_progress(study: Study) -> WrittenProgress:
    scale = Scale.objects.filter(study=study).first()
    people = list(_members(study, Source.SURVEY))
    first = [person for person in people if _dealt(person, retest=False)]
    second = [person for person in first if _dealt(person, retest=True)]
    retested = sum(not has_due(person) for person in second)
    blocks = [b for v in study.protocol.versions for b in v.blocks if isinstance(b, Placement)]
    due, others, placed_by = None, [], blocks[0].placed_by if blocks else 0
    if scale and blocks:
        due = scale.frozen_at + timedelta(days=blocks[0].retest_after_days)
        others = blocks[0].others(study.pool(), dict(scale.steps))
    answers = study.answers.filter(kind="placements", round=1, respondent__in=people)
    placed = Counter(answers.values_list("state_id", flat=True))
    return WrittenProgress(
        scale=scale,
        retest_due_at=due,
        members=len(people),
        started=len(first),
        finished=sum(person in second or not has_due(person) for person in first),
        retest_started=len(second),
        retest_finished=retested,
        states=len(others),
        states_done=sum(placed[state.id] >= placed_by for state in others),
        placed_by=placed_by,
    )


def _block(respondent: Respondent) -> tuple[int, Placement] | None:
    for version in respondent.study.protocol.versions:
        if version.name == respondent.version and isinstance(version.blocks[-1], Placement):
            return len(version.blocks) - 1, version.blocks[-1]
    return None


def _dealt(respondent: Respondent, retest: bool) -> list[Item]:
    items = [Item(**item) for item in respondent.plan if "scale" in item]
    return [item for item in items if item.retest == retest]


def _members(study: Study, source: str) -> QuerySet[Respondent]:
    return study.respondents.filter(source=source, status__in=TAKING_PART)


def _times_dealt(study: Study, source: str) -> dict[str, int]:
    """Counted from the plans, so whoever withdraws gives their states back."""
    people = _members(study, source)
    return Counter(str(item.states[0]) for one in people for item in _dealt(one, retest=False))
