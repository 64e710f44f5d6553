"""Excluding or keeping one respondent on review. No answer, status or quota place changes."""

from django.db import transaction
from django.db.models import Q

from estimation.errors import InputError
from surveyapp.fieldwork.models import Decision, Flag, Respondent, Source, Status
from surveyapp.studies.audit import record
from surveyapp.studies.models import Study

MAX_REASON = 500


def exclude(respondent: Respondent, reason: str) -> None:
    if not reason.strip():
        raise InputError("Give a reason for excluding this respondent.")
    _decide(respondent, True, reason)


def restore(respondent: Respondent, reason: str = "") -> None:
    """Keep them, whichever flags they have or get."""
    _decide(respondent, False, reason)


@transaction.atomic
def follow_rules(respondent: Respondent) -> None:
    """Drop the decision, so that their flags and the study's settings decide again."""
    _lock(respondent)
    deleted, _ = Decision.objects.filter(respondent=respondent).delete()
    if deleted:
        _announce(respondent, "Handed respondent no. {} back to the quality rules.")


def decisions_by_person(study: Study) -> dict[int, bool]:
    """Whether each of those who were reviewed is excluded."""
    decisions = Decision.objects.filter(respondent__study=study)
    return dict(decisions.values_list("respondent", "excluded"))


def is_left_out(study: Study) -> Q:
    """For a query of respondents: excluded on review, or by a flag and not kept on review."""
    flagged = Flag.objects.filter(name__in=study.protocol.quality.exclude).values("respondent")
    decided = Decision.objects.values("respondent")
    return Q(pk__in=decided.filter(excluded=True)) | (Q(pk__in=flagged) & ~Q(pk__in=decided))


@transaction.atomic
def _decide(respondent: Respondent, excluded: bool, reason: str) -> None:
    if len(reason := reason.strip()) > MAX_REASON:
        raise InputError(f"A reason can have at most {MAX_REASON} characters.")
    current = _lock(respondent)
    if current.status == Status.WITHDRAWN:
        raise InputError("This respondent has withdrawn, so they have no answers to decide on.")
    if current.source == Source.PREVIEW:
        raise InputError("A preview is never analysed.")
    decision = {"excluded": excluded, "reason": reason}
    if not Decision.objects.filter(respondent=respondent, **decision).exists():
        Decision.objects.update_or_create(respondent=respondent, defaults=decision)
        verb = "Excluded" if excluded else "Kept"
        _announce(respondent, verb + " respondent no. {} on review.")


def _lock(respondent: Respondent) -> Respondent:
    # Withdrawal holds this row too, so no reason can be stored just after it has cleared them.
    return Respondent.objects.select_for_update(no_key=True).get(pk=respondent.pk)


def _announce(respondent: Respondent, summary: str) -> None:
    # The log outlives an erasure, so it gets neither the reason nor a code from an imported file.
    record(respondent.study, summary.format(respondent.pk))
    respondent.study.revise()
