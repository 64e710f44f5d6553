"""What all respondent pages share."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from surveyapp.fieldwork.models import Respondent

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
            response = view(request, **kwargs)
        except Http404:
            response = notice(request, "not_found", status=404)
        response.headers.setdefault("Cache-Control", "no-store")
        response["Referrer-Policy"] = "no-referrer"
        response["X-Robots-Tag"] = "noindex"
        return response

    return page


def notice(request: HttpRequest, outcome: str, status: int = 200, **context: Any) -> HttpResponse:
    return render(request, "survey/notice.html", {"outcome": outcome, **context}, status=status)


def to_current_page(respondent: Respondent) -> HttpResponse:
    address = reverse("survey:respond", args=[respondent.study.slug, respondent.token])
    return HttpResponseRedirect(address, status=303)
