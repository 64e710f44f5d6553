"""The scale of indicators that a study's meetings calibrate and its written rounds use."""

from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from estimation.answers.tables import DEAD, FULL_HEALTH
from estimation.errors import InputError
from surveyapp.fieldwork.decisions import is_left_out
from surveyapp.fieldwork.experts.models import Meeting, Scale
from surveyapp.fieldwork.models import REAL_SOURCES, UNFINISHED, Status
from surveyapp.fieldwork.questions.placement import Steps
from surveyapp.studies.audit import record
from surveyapp.studies.models import State, Study

UNDER_WAY = (Meeting.Stage.INDICATORS, Meeting.Stage.CLOSING)


@dataclass(frozen=True)
class ProposedScale:
    steps: list[tuple[State, float]]  # from full health to dead
    problems: list[str]  # why it cannot be frozen yet


def proposed_scale(study: Study) -> ProposedScale:
    """The scale as the real panellists' trade-offs so far would make it."""
    weights = _weights(study)
    indicators = _indicators(study)
    meetings = Meeting.objects.filter(sample__study=study, stage__in=UNDER_WAY)
    problems = [
        f"The meeting of {name} is under way. End it first."
        for name in meetings.values_list("sample__name", flat=True)
    ]
    if not indicators:
        problems.append("The protocol has no meeting, so there are no indicators.")
    if lacking := [
        states[0].name if states else key
        for key, states in indicators.items()
        if not any(state.key in weights for state in states)
    ]:
        problems.append(f"These indicators have no value that counts yet: {'; '.join(lacking)}.")
    valued = [(s, weights[s.key]) for own in indicators.values() for s in own if s.key in weights]
    return ProposedScale(_with_ends(study, valued), problems)


@transaction.atomic
def freeze_scale(study: Study) -> Scale:
    """Fix the scale for good, which opens the first written round."""
    Study.objects.select_for_update(no_key=True).get(pk=study.pk)
    # Locked, so that no meeting moves on between the check and the freeze.
    list(Meeting.objects.select_for_update(of=["self"]).filter(sample__study=study))
    if Scale.objects.filter(study=study).exists():
        raise InputError("The scale is already frozen.")
    if not any(block.type == "placement" for v in study.protocol.versions for block in v.blocks):
        raise InputError("The protocol has no written round, so it needs no scale.")
    proposed = proposed_scale(study)
    if proposed.problems:
        raise InputError("The scale cannot be frozen. " + " ".join(proposed.problems))
    steps = [[state.pk, weight] for state, weight in proposed.steps]
    record(study, "Froze the scale of indicators.")
    return Scale.objects.create(study=study, steps=steps)


def open_retest(study: Study) -> None:
    """Ask the common core again of whoever finishes, or has finished, the first round."""
    scales = Scale.objects.filter(study=study)
    if not scales.exists():
        raise InputError("The retest follows the first written round. Freeze the scale first.")
    if not scales.filter(retest_opened_at=None).update(retest_opened_at=timezone.now()):
        raise InputError("The retest is already open.")
    record(study, "Opened the retest.")


def preview_steps(study: Study) -> Steps:
    """A stand-in: reference weights, or else even steps in the order listed."""
    states = [own[0] for own in _indicators(study).values() if own]
    weights = study.pool().weights
    if not all(state.pk in weights for state in states):
        weights = {state.pk: place / (len(states) + 1) for place, state in enumerate(states, 1)}
    steps = _with_ends(study, [(state, weights[state.pk]) for state in states])
    return [(state.pk, weight) for state, weight in steps]


def _with_ends(study: Study, valued: list[tuple[State, float]]) -> list[tuple[State, float]]:
    best = [(state, 0.0) for state in study.states.filter(key=FULL_HEALTH)]
    worst = [(state, 1.0) for state in study.states.filter(key=DEAD)]
    return [*best, *sorted(valued, key=lambda step: step[1]), *worst]


def _indicators(study: Study) -> dict[str, list[State]]:
    """Each indicator's wordings, by the key that the protocol gives it."""
    blocks = [block for version in study.protocol.versions for block in version.blocks]
    found: dict[str, list[State]] = {
        key: [] for block in blocks for key in getattr(block, "indicators", ())
    }
    for state in study.states.select_related("variant_of"):
        key = state.key if state.key in found else (state.variant_of or state).key
        if key in found:
            found[key].append(state)
    return found


def _weights(study: Study) -> dict[str, float]:
    # The survey pages need none of the statistics.
    import pandas as pd

    from estimation.dutch.indicators import indicator_values

    people = study.respondents.filter(
        source__in=REAL_SOURCES, status__in=[*UNFINISHED, Status.COMPLETED, Status.POOR_QUALITY]
    ).exclude(is_left_out(study))
    ratings = study.answers.filter(
        kind="ratings", respondent__in=list(people.values_list("pk", flat=True))
    )
    rows = ratings.order_by("id").values_list(
        "respondent_id", "state__key", "question", "value", "round"
    )
    if not rows:
        return {}
    table = pd.DataFrame(list(rows), columns=["respondent", "state", "task", "value", "round"])
    values = indicator_values(table)  # as in the report, where 1 is full health
    return {key: 1 - value for key, value in values.items()}
