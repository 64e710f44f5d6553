"""HTTPS for the public, and plain HTTP for the server's own machine.

Django excuses paths from its redirect but not clients, so one middleware on each side of its
SecurityMiddleware makes a local request look secure to that alone.
"""

from django.conf import settings
from django.core.exceptions import MiddlewareNotUsed
from django.http import HttpRequest, HttpResponse
from django.http.request import split_domain_port

from surveyapp.hosting.middleware import View

LOOPBACK = {"localhost", "127.0.0.1", "::1", "[::1]"}
SCHEME = "HTTP_X_FORWARDED_PROTO"
EXCUSED = "healthweights.excused"


def excuse_local_requests(get_response: View) -> View:
    if not settings.SECURE_SSL_REDIRECT:
        raise MiddlewareNotUsed

    def middleware(request: HttpRequest) -> HttpResponse:
        meta = request.META
        # A proxy on this machine states the scheme. Docker's port mapping hides the address.
        if SCHEME not in meta and (
            meta.get("REMOTE_ADDR") in LOOPBACK
            or split_domain_port(meta.get("HTTP_HOST", ""))[0] in LOOPBACK
        ):
            meta[SCHEME] = meta[EXCUSED] = "https"
        return get_response(request)

    return middleware


def follow_real_scheme(get_response: View) -> View:
    """Keep cookies set over HTTPS off plain HTTP, while a laptop can still sign in without TLS."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.META.pop(EXCUSED, None):
            del request.META[SCHEME]
        response = get_response(request)
        for cookie in response.cookies.values():
            cookie["secure"] = request.is_secure()
        return response

    return middleware
