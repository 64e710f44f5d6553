"""What all respondent pages share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db import DatabaseError, InterfaceError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from surveyapp.fieldwork.models import UNFINISHED, Respondent, Status
from surveyapp.fieldwork.pages.outage import is_outage, reconnecting, try_again
from surveyapp.studies.models import Sample

View = Callable[..., HttpResponse]


def survey_page(view: View) -> View:
    """A page that works inside a panel's frame, where cookies are blocked.

    The token in the address is the credential, so there is no CSRF check and no referrer.
    """

    @csrf_exempt
    @xframe_options_exempt
    @require_http_methods(["GET", "HEAD", "POST"])
    @wraps(view)
    def page(request: HttpRequest, **kwargs: str) -> HttpResponse:
        try:
            response = reconnecting(lambda: view(request, **kwargs))
        except Http404:
            response = notice(request, "not_found", status=404)
        except (InterfaceError, DatabaseError) as error:
            if not is_outage(error):
                raise
            response = try_again(request, error)
        response.headers.setdefault("Cache-Control", "no-store")
        response["Referrer-Policy"] = "no-referrer"
        response["X-Robots-Tag"] = "noindex"
        return response

    return page


def notice(request: HttpRequest, outcome: str, status: int = 200, **context: Any) -> HttpResponse:
    if respondent := context.get("respondent"):
        context["interviewer"] = respondent.interviewer
    return render(request, "survey/notice.html", {"outcome": outcome, **context}, status=status)


def see(address: str) -> HttpResponse:
    return HttpResponseRedirect(address, status=303)


def own_address(respondent: Respondent) -> str:
    return reverse("survey:respond", args=[respondent.study.slug, respondent.token])


def exit_address(respondent: Respondent) -> str | None:
    """Where the panel takes this person back, once their part is over."""
    if respondent.status in UNFINISHED or not respondent.panel_values:
        return None
    outcome = Status.NO_CONSENT if respondent.status == Status.WITHDRAWN else respondent.status
    return panel_exit(respondent.sample, outcome, respondent.panel_values)


def panel_exit(sample: Sample, outcome: str, values: dict[str, str]) -> str | None:
    """None for someone who did not come from the sample's panel."""
    panel = sample.recruitment.panel
    return panel.exit_address(outcome, values) if panel and values else None


def move_on(respondent: Respondent) -> HttpResponse:
    """Call this only after the commit: a panel pays for whoever it sees complete."""
    return see(exit_address(respondent) or own_address(respondent))
