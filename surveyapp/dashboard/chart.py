"""Charts have their own addresses, so that no page waits for one to be drawn."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header

from estimation.errors import InputError
from estimation.version import __version__
from surveyapp.dashboard.pages import study_view
from surveyapp.results.models import Fit
from surveyapp.results.report import comparison_of, report_fits
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS

ALL_NAMED_UP_TO = 30  # states; past this a page shows the overview
OVERVIEW_NAMES = 20
CACHE_SECONDS = 24 * 3600
TYPES = {"svg": "image/svg+xml; charset=utf-8", "png": "image/png"}
COMPARISONS = ("methods", "methods-tenths")  # figures that draw on every method's fit


@study_view(RESULT_READERS)
def figure(request: HttpRequest, study: Study, fit_id: int, name: str, form: str) -> HttpResponse:
    """Any figure of a fit's report."""
    fit = get_object_or_404(study.fits, pk=fit_id, status=Fit.Status.DONE)
    names = dict(study.states.values_list("key", "name"))
    compared = report_fits(study) if name in COMPARISONS else []

    def draw() -> bytes:
        from estimation.report.contents import figure_file

        diagnostics = fit.result["diagnostics"] | {"comparison": comparison_of(compared)}
        result = fit.result | {"diagnostics": diagnostics}
        try:
            return figure_file(result, names, name, form, note=note_for(fit.simulated))
        except InputError as error:
            raise Http404(str(error)) from error

    inputs = [[(each.pk, each.finished_at) for each in (fit, *compared)], name, names]
    return picture(request, inputs, draw, f"{study.slug}-{fit.method}-{name}", form)


def note_for(simulated: bool) -> str:
    """A saved chart travels without the page's banner."""
    return "Simulated data" if simulated else ""


def picture(
    request: HttpRequest, inputs: Any, draw: Callable[[], bytes], stem: str, form: str = "svg"
) -> HttpResponse:
    """Drawn once for the same `inputs`, which must cover all that the picture depends on."""
    if form not in TYPES:
        raise Http404("A figure is an svg or a png.")
    key = json.dumps([__version__, stem, form, inputs], default=str)
    etag = f'"{hashlib.sha256(key.encode()).hexdigest()}"'
    response = get_conditional_response(request, etag) or HttpResponse(
        cache.get_or_set(f"chart:{etag}", draw, CACHE_SECONDS), content_type=TYPES[form]
    )
    response["ETag"] = etag
    # The browser keeps its copy but asks first, so a membership that has ended shows nothing.
    response["Cache-Control"] = "private, no-cache"
    if "download" in request.GET:
        response["Content-Disposition"] = str(content_disposition_header(True, f"{stem}.{form}"))
    return response


@study_view(RESULT_READERS)
def weights_chart(
    request: HttpRequest, study: Study, fit_id: int, max_names: int | None = None
) -> HttpResponse:
    fit = get_object_or_404(study.fits, pk=fit_id, status=Fit.Status.DONE)
    if all(row["weight"] is None for row in fit.result["weights"]):
        raise Http404("This fit has no weights to draw.")
    names = dict(study.states.values_list("key", "name"))

    def draw() -> bytes:
        from estimation.charts.style import svg
        from estimation.charts.weights import ranked_weights

        note = note_for(fit.simulated)
        return svg(
            ranked_weights(fit.weights_table(), names, max_names=max_names, note=note)
        ).encode()

    inputs = [fit.result["weights"], fit.simulated, names, max_names]
    return picture(request, inputs, draw, f"{study.slug}-{fit.method}-weights")
