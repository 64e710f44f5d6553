"""Removing what a person told us. An empty row stays, so that the response rate still adds up."""

from django.db import transaction
from django.utils import timezone

from surveyapp.fieldwork.allocation import release
from surveyapp.fieldwork.models import Decision, Invitation, Respondent, Source, Status
from surveyapp.studies.audit import record
from surveyapp.studies.models import Study


@transaction.atomic
def withdraw(respondent: Respondent) -> None:
    """Delete someone's answers and free their place. Their panel ID still bars a second try."""
    if not respondent.is_unfinished:
        # Their panel has its outcome. A second one could cost them their reward.
        respondent.panel_values = {}
    release(
        respondent,
        Status.WITHDRAWN,
        background={},
        plan=[],
        holds={},
        panel_values=respondent.panel_values,
        finished_at=timezone.now(),
    )
    respondent.answers.all().delete()
    respondent.flags.all().delete()
    Decision.objects.filter(respondent=respondent).delete()
    Invitation.objects.filter(respondent=respondent).update(email="", name="")
    if respondent.source != Source.PREVIEW:
        respondent.study.revise()


@transaction.atomic
def erase(study: Study, panel_id: str) -> int:
    """Withdraw whoever has this panel ID, and forget the ID too. Returns how many there were."""
    people = list(study.respondents.filter(panel_id=panel_id.strip()).exclude(panel_id=""))
    for person in people:
        withdraw(person)
        Respondent.objects.filter(pk=person.pk).update(panel_id="", panel_values={}, token=None)
    if people:
        record(study, "Erased a respondent's answers and panel ID.")
    return len(people)
