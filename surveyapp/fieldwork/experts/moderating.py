"""What a moderator does: list the panellists, and move their meeting along.

Every move quotes the `turn` that the moderator saw. If the meeting has moved since, as after a
double click or a second moderator's click, the move changes nothing and returns False.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db import transaction

from estimation.errors import InputError
from surveyapp.fieldwork.experts.models import Meeting, Scale
from surveyapp.fieldwork.models import Invitation
from surveyapp.fieldwork.questions.meeting import find_indicator
from surveyapp.studies.models import Sample, State, Study

Stage = Meeting.Stage
MAX_PANELLISTS = 100


class Panellist(NamedTuple):
    name: str
    email: str = ""


def indicators_of(study: Study) -> list[State]:
    """In the order in which a meeting takes them."""
    blocks: list[Any] = study.protocol.versions[0].blocks
    keys = [key for block in blocks if block.type == "meeting" for key in block.indicators]
    pool, states = study.pool(), study.states.in_bulk()
    found = (find_indicator(pool, key) for key in keys)
    return [states[state.id] for state in found if state]


def meeting_of(sample: Sample) -> Meeting:
    return Meeting.objects.get_or_create(sample=sample)[0]


@transaction.atomic
def add_panellists(sample: Sample, people: Sequence[Panellist]) -> list[str]:
    """Give each a personal link. Returns the names that were skipped as already listed."""
    if sample.recruitment.entry != "invitation":
        raise InputError(f"The sample {sample.name} does not recruit by invitation.")
    # The lock keeps a form that is sent twice from listing people twice.
    Sample.objects.select_for_update(no_key=True).get(pk=sample.pk)
    listed = {each.name.casefold(): each for each in sample.invitations.all()}
    skipped = []
    for name, email in people:
        if name.casefold() in listed:
            skipped.append(name)
        else:
            listed[name.casefold()] = sample.invitations.create(name=name, email=email)
        if len(listed) > MAX_PANELLISTS:
            raise InputError(f"A panel has at most {MAX_PANELLISTS} members.")
    return skipped


def remove_panellist(sample: Sample, invitation: int) -> None:
    unused = Invitation.objects.filter(sample=sample, pk=invitation, respondent=None)
    if not unused.delete()[0]:
        raise InputError("Only someone who is listed and has not used their link can be removed.")


def start(sample: Sample, turn: int) -> bool:
    indicators = indicators_of(sample.study)
    if not indicators:
        raise InputError("The study has none of its protocol's indicators.")
    return _move(sample, turn, [Stage.WAITING], stage=Stage.INDICATORS, indicator=indicators[0])


def go_to(sample: Sample, turn: int, indicator: State) -> bool:
    """Forwards or back. What has been revealed stays revealed."""
    if indicator not in indicators_of(sample.study):
        raise InputError(f"{indicator.name} is not one of the meeting's indicators.")
    stages = [Stage.WAITING, Stage.INDICATORS, Stage.CLOSING]
    return _move(sample, turn, stages, stage=Stage.INDICATORS, indicator=indicator)


def reveal(sample: Sample, turn: int) -> bool:
    """Show everyone's values for the current indicator, and let them revise."""
    meeting = meeting_of(sample)
    if meeting.turn != turn or meeting.indicator_id in meeting.revealed:
        return False
    revealed = [*meeting.revealed, meeting.indicator_id]
    return _move(sample, turn, [Stage.INDICATORS], revealed=revealed)


def begin_closing(sample: Sample, turn: int) -> bool:
    return _move(sample, turn, [Stage.INDICATORS], stage=Stage.CLOSING, indicator=None)


def end(sample: Sample, turn: int) -> bool:
    stages = [Stage.INDICATORS, Stage.CLOSING]
    return _move(sample, turn, stages, stage=Stage.ENDED, indicator=None)


def reopen(sample: Sample, turn: int) -> bool:
    """Back to the closing stage, from which any indicator can be reached."""
    return _move(sample, turn, [Stage.ENDED], stage=Stage.CLOSING)


def _move(sample: Sample, turn: int, stages: list[Stage], **changes: object) -> bool:
    meeting = meeting_of(sample)
    if meeting.turn != turn:
        return False
    if changes.get("stage") != Stage.ENDED and Scale.objects.filter(study=sample.study).exists():
        raise InputError("The scale is frozen, so no meeting can be held or reopened.")
    if meeting.stage not in stages:
        raise InputError(f"That cannot be done at this stage of the meeting ({meeting.stage}).")
    return bool(Meeting.objects.filter(pk=meeting.pk, turn=turn).update(turn=turn + 1, **changes))
