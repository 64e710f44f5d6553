"""The right to work on a fit: won by a conditional update, and kept only by renewing it."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.db import Error, connection
from django.db.models import Q, QuerySet
from django.utils import timezone

from surveyapp.results.models import Fit

logger = logging.getLogger(__name__)

LEASE = timedelta(seconds=60)
RENEW_SECONDS = 2.0  # also how often progress is stored
MAX_ATTEMPTS = 3


class LeaseLost(Exception):
    """Another worker has taken the fit over, or it was given up or deleted."""


class Lease:
    def __init__(self, fit: Fit) -> None:
        self.fit = fit
        self._progress = 0.0
        self._lost = False

    def write(self, **changes: Any) -> None:
        """Change the fit's row, if it is still ours. Every claim raises `attempts`."""
        ours = Fit.objects.filter(
            pk=self.fit.pk, status=Fit.Status.RUNNING, attempts=self.fit.attempts
        )
        if not ours.update(**changes):
            self._lost = True
            raise LeaseLost
        for field, value in changes.items():
            setattr(self.fit, field, value)

    def report(self, progress: float) -> None:
        if self._lost:
            raise LeaseLost
        self._progress = progress

    @contextmanager
    def renewed(self) -> Iterator[None]:
        """Renew from a thread, because reading and fitting can both go long without a word."""
        if connection.in_atomic_block:
            # Nobody else can see the claim yet, and a second connection would wait for our lock.
            yield
            return
        stop = threading.Event()
        thread = threading.Thread(target=self._renew_until, args=[stop], daemon=True)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()

    def _renew_until(self, stop: threading.Event) -> None:
        while not stop.wait(RENEW_SECONDS):
            try:
                self.write(lease_until=timezone.now() + LEASE, progress=self._progress)
            except LeaseLost:
                break
            except Error as error:
                logger.warning("Could not renew the lease on fit %s: %s", self.fit.pk, error)
                connection.close()
        connection.close()


def claimable() -> QuerySet[Fit]:
    """Fits that are queued, or whose worker has gone silent."""
    return Fit.objects.filter(
        Q(status=Fit.Status.QUEUED) | Q(status=Fit.Status.RUNNING, lease_until__lt=timezone.now())
    )


def claim(fit_id: int) -> Lease | None:
    """Take a fit, unless someone else has it. One that keeps losing its worker fails instead."""
    fit = claimable().filter(pk=fit_id).first()
    if fit is None:
        return None
    unchanged = claimable().filter(pk=fit_id, attempts=fit.attempts)
    now = timezone.now()
    if fit.status == Fit.Status.RUNNING and fit.attempts >= MAX_ATTEMPTS:
        message = (
            f"The fit was cut short {fit.attempts} times. "
            "The worker may be running out of memory, or losing the database."
        )
        unchanged.update(
            status=Fit.Status.FAILED, message=message, lease_until=None, finished_at=now
        )
        return None
    fit.attempts += 1
    won = unchanged.update(
        status=Fit.Status.RUNNING,
        attempts=fit.attempts,
        lease_until=now + LEASE,
        started_at=now,
        progress=0,
    )
    return Lease(fit) if won else None
