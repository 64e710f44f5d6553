"""What a respondent sees while the database is away. Nothing here may ask it anything."""

import logging

from django.db import DatabaseError, InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation.trans_real import parse_accept_lang_header

from surveyapp.studies.languages import SHIPPED, speaking_shipped
from surveyapp.studies.models import SOURCE_LANGUAGE

logger = logging.getLogger(__name__)


def is_outage(error: Exception) -> bool:
    # psycopg2 gives some lost connections the base class.
    away = isinstance(error, InterfaceError | OperationalError) or type(error) is DatabaseError
    # SQLite raises OperationalError for a bad query too, which no waiting will mend.
    return away and getattr(error.__cause__, "sqlite_errorname", "") != "SQLITE_ERROR"


def try_again(request: HttpRequest, error: Exception) -> HttpResponse:
    """Its button repeats the request. That is safe, because a page is accepted only once."""
    logger.error("Cannot use the database: %s", str(error).strip().partition("\n")[0])
    accepted = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
    wishes = [request.POST.get("lang"), request.GET.get("lang")]
    wishes += [code.split("-")[0] for code, _ in accepted]
    language = next((wish for wish in wishes if wish and wish in SHIPPED), SOURCE_LANGUAGE)
    sent = request.POST if request.method == "POST" else request.GET
    fields = [(name, value) for name, values in sent.lists() for value in values]
    with speaking_shipped(language):
        response = render(request, "survey/outage.html", {"fields": fields}, status=503)
    response["Retry-After"] = "60"
    return response
