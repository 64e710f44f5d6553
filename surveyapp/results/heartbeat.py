"""Whether anything is there to run a fit."""

from datetime import timedelta

from django.utils import timezone

from surveyapp.results.models import Fit, Heartbeat

TOUCH_EVERY = timedelta(seconds=10)
SILENCE = timedelta(seconds=60)


def touch() -> None:
    now = timezone.now()
    if not Heartbeat.objects.filter(seen_at__gt=now - TOUCH_EVERY).exists():
        Heartbeat.objects.update_or_create(pk=1, defaults={"seen_at": now})


def worker_is_running() -> bool:
    """A worker busy with a long fit touches nothing, but renews its lease."""
    now = timezone.now()
    heard = Heartbeat.objects.filter(seen_at__gt=now - SILENCE).exists()
    busy = Fit.objects.filter(status=Fit.Status.RUNNING, lease_until__gt=now).exists()
    return heard or busy
