"""A limit on new respondents from one address, counted by each web process in its own memory."""

from django.conf import settings
from django.core.cache import caches
from django.http import HttpRequest

HOUR = 3600


def may_start(request: HttpRequest) -> bool:
    """Counts this start. An address's hour begins with its first."""
    if not settings.STARTS_PER_HOUR:
        return True
    counts, key = caches["limits"], f"starts:{request.META.get('REMOTE_ADDR')}"
    try:
        return counts.add(key, 1, HOUR) or counts.incr(key) <= settings.STARTS_PER_HOUR
    except ValueError:  # The hour ended between the two steps.
        return True
