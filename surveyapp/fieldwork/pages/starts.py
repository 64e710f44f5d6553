"""A limit on new respondents from one address, counted by each web process in its own memory."""

import logging

from django.conf import settings
from django.core.cache import caches
from django.http import HttpRequest

logger = logging.getLogger(__name__)

HOUR = 3600


def may_start(request: HttpRequest) -> bool:
    """Counts this start. An address's hour begins with its first."""
    if not settings.STARTS_PER_HOUR:
        return True
    counts, key = caches["limits"], f"starts:{request.META.get('REMOTE_ADDR')}"
    try:
        starts = 1 if counts.add(key, 1, HOUR) else counts.incr(key)
    except ValueError:  # The hour ended between the two steps.
        return True
    if starts == settings.STARTS_PER_HOUR + 1:
        logger.warning(
            "New respondents from one address are being turned away, by "
            "HEALTHWEIGHTS_STARTS_PER_HOUR. If it is a proxy's, raise HEALTHWEIGHTS_PROXIES."
        )
    return bool(starts <= settings.STARTS_PER_HOUR)
