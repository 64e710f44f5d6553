"""Limits on requests, counted by each web process in its own memory."""

from typing import Any

from django.core.cache import caches
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.throttling import AnonRateThrottle, UserRateThrottle


class Anonymous(AnonRateThrottle):
    cache = caches["limits"]


class PerUser(UserRateThrottle):
    cache = caches["limits"]


class Writes(PerUser):
    scope = "writes"

    def allow_request(self, request: Request, view: Any) -> bool:
        return request.method in SAFE_METHODS or super().allow_request(request, view)
