"""Trying a study on simulated respondents, and clearing them away."""

from django.db import transaction

from estimation.errors import InputError
from surveyapp.fieldwork.models import Ledger, Source
from surveyapp.fieldwork.progress.counts import fieldwork_counts
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.models import PENDING
from surveyapp.results.refit import request_fits
from surveyapp.studies.audit import record
from surveyapp.studies.models import Study


def rehearse(study: Study, respondents: int, careless: float = 0) -> list[str]:
    """Add simulated respondents and queue their fits. Returns notes on what was assumed."""
    if fieldwork_counts(study).answers:
        raise InputError("The study has real answers, so its fits would leave simulated ones out.")
    notes = simulate(study, respondents, careless=careless)
    request_fits(study)
    return notes


@transaction.atomic
def end_rehearsal(study: Study) -> None:
    """Delete the simulated respondents, and the fits that were made of them."""
    people = study.respondents.filter(source=Source.SIMULATED)
    count = people.count()
    people.delete()
    Ledger.objects.filter(sample__study=study, source=Source.SIMULATED).delete()
    # One under way may have read them already. Real answers get another from the new revision.
    study.fits.filter(status__in=PENDING).delete()
    study.fits.filter(simulated=True, releases=None).delete()
    study.pair_gains.filter(simulated=True).delete()
    study.snapshots.filter(simulated=True).delete()
    study.revise()
    record(study, f"Removed simulated respondents: {count:,}.")
