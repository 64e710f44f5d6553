"""Deciding which fits to run, for the scheduler, the dashboard, the API and the command line."""

import logging
import time

from django.db import transaction

from surveyapp.results import heartbeat
from surveyapp.results.analysis import planned
from surveyapp.results.freshness import Freshness
from surveyapp.results.leases import claimable
from surveyapp.results.models import PENDING, Fit
from surveyapp.results.running import run_fit
from surveyapp.studies import audit
from surveyapp.studies.models import Study

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.5


def request_fits(study: Study, force: bool = False) -> list[Fit]:
    """Queue each method that is due, or all with `force`. Returns the study's pending fits."""
    study = Study.objects.get(pk=study.pk)  # the caller's copy may predate a revision
    freshness = Freshness(study)
    for method in study.protocol.analysis.methods:
        _request(freshness, method, force)
    return list(study.fits.filter(status__in=PENDING).order_by("id"))


def ask_for_refit(study: Study) -> list[Fit]:
    """Queue every method on somebody's word. A worker finds the fits by looking."""
    audit.record(study, "Asked for a refit.")
    return request_fits(study, force=True)


def waiting() -> list[int]:
    """The ids of the fits that await a worker. Only workers ask, so this is their sign of life."""
    heartbeat.touch()
    return list(claimable().order_by("id").values_list("id", flat=True))


def queue_due() -> list[int]:
    """Queue what is due in every study. Returns the ids of all fits that await a worker."""
    heartbeat.touch()
    for study in Study.objects.all():
        try:
            request_fits(study)
        except Exception:
            logger.exception("Could not check the study %s for new answers.", study.slug)
    return waiting()


def refit_due() -> None:
    """Queue and run every due fit in this process."""
    _run_all(queue_due())


def run_waiting() -> None:
    """Run what is already queued, without the cost of looking for new answers."""
    _run_all(waiting())


def _run_all(fit_ids: list[int]) -> None:
    for fit_id in fit_ids:
        try:
            run_fit(fit_id)
        except Exception:
            logger.exception("Fit %s was cut short.", fit_id)


def fit_now(study: Study) -> list[Fit]:
    """Bring a study up to date in this process. Returns each method's latest attempt.

    Someone is asking, so a failed fit is tried again, and an empty study gets its answer.
    """
    _see_through(study)  # A fit that a worker has begun may not hold the newest answers.
    study = Study.objects.get(pk=study.pk)
    methods = study.protocol.analysis.methods
    freshness = Freshness(study)
    for method in methods:
        last = _last_attempt(study, method)
        _request(freshness, method, force=last is None or last.status == Fit.Status.FAILED)
    _see_through(study)
    finished = study.fits.exclude(status__in=PENDING)
    return [finished.filter(method=method).latest("id") for method in methods]


def _see_through(study: Study) -> None:
    pending = study.fits.filter(status__in=PENDING)
    for fit_id in list(pending.order_by("id").values_list("id", flat=True)):
        while pending.filter(pk=fit_id).exists():
            if not run_fit(fit_id):
                time.sleep(POLL_SECONDS)


def _request(freshness: Freshness, method: str, force: bool) -> None:
    study = freshness.study
    last = _last_attempt(study, method)
    if (last and last.pending) or not (force or freshness.is_due(last)):
        return
    # The stamps stand only if the fit dies before it has read anything.
    fit = Fit(study=study, method=method, **planned(study, method))
    fit.quick_stamp, fit.exact_stamp = freshness.quick, freshness.exact
    with transaction.atomic():
        # A plain FOR UPDATE would hold up new answers, whose foreign key locks this row too.
        Study.objects.select_for_update(no_key=True).get(pk=study.pk)
        # Another scheduler may have queued a fit, and even finished it, since we looked.
        if _last_attempt(study, method) == last:
            fit.save()


def _last_attempt(study: Study, method: str) -> Fit | None:
    return study.fits.filter(method=method).defer("result").first()
