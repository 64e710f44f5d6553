"""Every failure under /api/ is {"detail": a sentence, "code": a stable name}."""

import logging
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect, JsonResponse
from django.urls import resolve
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions

from estimation.errors import InputError
from surveyapp.results.weight_sets import NoSuchWeights

logger = logging.getLogger(__name__)


class BadParameter(exceptions.APIException):
    status_code = 400
    default_code = "bad_parameter"


class Refused(exceptions.APIException):
    """The request is well formed, but the study's state does not allow it."""

    status_code = 409
    default_code = "refused"


def error_response(status: int, code: str, detail: str) -> JsonResponse:
    return JsonResponse({"detail": detail, "code": code}, status=status)


def handle_exception(error: Exception, context: dict[str, Any]) -> JsonResponse:
    from rest_framework.views import exception_handler  # loading it loads this module

    if isinstance(error, SuspiciousOperation | RecursionError):
        error = BadParameter("The request is too large or malformed.")
    elif isinstance(error, NoSuchWeights):
        error = exceptions.NotFound(str(error))
    elif isinstance(error, InputError):
        error = BadParameter(str(error))
    elif isinstance(error, exceptions.NotAuthenticated):
        error.detail = exceptions.ErrorDetail(
            "Send a token in the header `Authorization: Token KEY`.", error.default_code
        )
    handled = exception_handler(error, context)
    if handled is None:
        logger.error("%s failed", context["request"].path, exc_info=error)
        return error_response(500, "server_error", "The server failed. Its log has the cause.")
    detail = handled.data.get("detail") if isinstance(handled.data, dict) else None
    code = getattr(detail, "code", "invalid")
    response = error_response(handled.status_code, code, str(detail or handled.data))
    for header in ("WWW-Authenticate", "Retry-After"):
        if header in handled:
            response[header] = handled[header]
    return response


@csrf_exempt
def unknown_route(request: HttpRequest) -> HttpResponse:
    # This route matches everything, so Django's own redirect to a final slash never happens.
    if resolve(f"{request.path_info}/").func is not unknown_route:
        return HttpResponsePermanentRedirect(
            request.get_full_path(force_append_slash=True),
            preserve_request=request.method not in ("GET", "HEAD"),
        )
    return error_response(404, "not_found", "There is no such route. Start at /api/v1/studies/.")
