"""Requests that are too large, or cut short. Django never reads past the stated length."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from estimation.answers import limits
from surveyapp.hosting.middleware import View

FORM_BYTES = 100_000
UPLOAD_BYTES = limits.MAX_BYTES + 1_000_000  # with room for the form around the files
CUT_SHORT = "Only part of the request arrived, so nothing was stored. Send it again."


def limit_size(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        try:
            size = int(request.META.get("CONTENT_LENGTH") or 0)
        except ValueError:
            size = 0  # as Django takes it
        if size > FORM_BYTES and size > (limit := _limit(request)):
            return _refusal(request, limit)
        # Neither gunicorn nor Django checks this, and "answer=75" cut short is a valid answer.
        if 0 < size <= FORM_BYTES and len(request.body) < size:
            return HttpResponse(CUT_SHORT, status=400, content_type="text/plain")
        return get_response(request)

    return middleware


def _limit(request: HttpRequest) -> int:
    path = request.path_info
    if path.startswith("/api/"):
        return settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    in_dashboard = path.startswith("/admin/") and path != "/admin/login/"
    return UPLOAD_BYTES if in_dashboard and request.user.is_staff else FORM_BYTES


def _refusal(request: HttpRequest, limit: int) -> HttpResponse:
    reason = f"The request is over {limit:,} bytes, the limit here."
    if request.path_info.startswith("/api/"):
        from surveyapp.api.errors import error_response

        return error_response(413, "too_large", reason)
    if request.path_info.startswith("/admin/"):
        advice = "Send it in parts." if request.user.is_staff else "To upload a file, log in first."
        context = {"title": "Too large", "reason": f"{reason} {advice}"}
        return render(request, "dashboard/refusal.html", context, status=413)
    return HttpResponse(reason, status=413, content_type="text/plain")
