"""Deleting old fits, since each holds megabytes of draws and a live study makes one a minute."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from surveyapp.results.history import MAX_POINTS
from surveyapp.results.models import PENDING, Fit
from surveyapp.studies.models import Study

NEWEST = 5
DAILY_FOR = timedelta(days=7)


@transaction.atomic
def thin(study: Study, method: str) -> None:
    """Keep released fits, the newest, and the last good one of each recent day and each month."""
    Study.objects.select_for_update(no_key=True).get(pk=study.pk)  # a release may be in the making
    finished = study.fits.filter(method=method).exclude(status__in=PENDING)
    rows = list(finished.values_list("id", "status", "finished_at"))
    good = [(pk, at) for pk, status, at in rows if status == Fit.Status.DONE and at]
    recent = timezone.now() - DAILY_FOR
    last_of = {f"{at:%Y-%m-%d}" if at > recent else f"{at:%Y-%m}": pk for pk, at in reversed(good)}
    kept = {*(row[0] for row in (*rows[:NEWEST], *good[:NEWEST])), *last_of.values()}
    spare = [row[0] for row in rows if row[0] not in kept]
    finished.filter(pk__in=spare, releases=None).only("id").delete()
    _thin_history(study, method)


def _thin_history(study: Study, method: str) -> None:
    """Drop the snapshots whose neighbours are closest in time, which keeps both ends."""
    snapshots = study.snapshots.filter(method=method, simulated=False)
    rows = list(snapshots.order_by("id").values_list("id", "finished_at"))
    while len(rows) > MAX_POINTS:
        place = min(range(1, len(rows) - 1), key=lambda at: rows[at + 1][1] - rows[at - 1][1])
        snapshots.filter(pk=rows.pop(place)[0]).delete()
