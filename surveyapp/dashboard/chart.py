"""Charts have their own addresses, so that no page waits for one to be drawn."""

import hashlib
import json

from django.core.cache import cache
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.cache import get_conditional_response

from estimation.version import __version__
from surveyapp.dashboard.pages import study_view
from surveyapp.results.models import Fit
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS

ALL_NAMED_UP_TO = 30  # states; past this a page shows the overview
OVERVIEW_NAMES = 20
CACHE_SECONDS = 24 * 3600


@study_view(RESULT_READERS)
def weights_chart(
    request: HttpRequest, study: Study, fit_id: int, max_names: int | None = None
) -> HttpResponse:
    fit = get_object_or_404(study.fits, pk=fit_id, status=Fit.Status.DONE)
    if all(row["weight"] is None for row in fit.result["weights"]):
        raise Http404("This fit has no weights to draw.")
    names = dict(study.states.values_list("key", "name"))
    inputs = json.dumps([__version__, fit.result["weights"], fit.simulated, names, max_names])
    etag = f'"{hashlib.sha256(inputs.encode()).hexdigest()}"'
    response = get_conditional_response(request, etag) or HttpResponse(
        cache.get_or_set(f"chart:{etag}", lambda: _draw(fit, names, max_names), CACHE_SECONDS),
        content_type="image/svg+xml; charset=utf-8",
    )
    response["ETag"] = etag
    # The browser keeps its copy but asks first, so a membership that has ended shows nothing.
    response["Cache-Control"] = "private, no-cache"
    return response


def _draw(fit: Fit, names: dict[str, str], max_names: int | None) -> str:
    from estimation.charts.style import svg
    from estimation.charts.weights import ranked_weights

    # A saved chart travels without the page's banner.
    note = "Simulated data" if fit.simulated else ""
    return svg(ranked_weights(fit.weights_table(), names, max_names=max_names, note=note))
