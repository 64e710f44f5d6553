"""A respondent's pages when the database has been away, or still is."""

import logging
from collections.abc import Callable

from django.db import DEFAULT_DB_ALIAS, DatabaseError, InterfaceError, OperationalError, connections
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


def reconnecting(view: Callable[[], HttpResponse]) -> HttpResponse:
    """Other pages first test a kept connection. These save the trip, as they are safe to repeat."""
    connection = connections[DEFAULT_DB_ALIAS]
    kept = connection.connection is not None and not connection.in_atomic_block
    connection.health_check_done = True
    try:
        return view()
    except (InterfaceError, DatabaseError):
        if not kept or (connection.connection is not None and connection.is_usable()):
            raise
    connection.close()
    return view()


def try_again(request: HttpRequest, error: Exception) -> HttpResponse:
    """Asks the database nothing. Its button repeats the request: a page is accepted only once."""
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
