from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from estimation.answers.writing import csv_text
from surveyapp.dashboard.pages import study_view
from surveyapp.dashboard.results import results_page, results_panel
from surveyapp.dashboard.weights.table import arranged, headings
from surveyapp.results.models import Fit
from surveyapp.results.precision import precision
from surveyapp.results.refit import ask_for_refit
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS, RESULT_READERS


@study_view(RESULT_READERS)
def weights(request: HttpRequest, study: Study) -> HttpResponse:
    results = results_panel(study, request.GET.get("method"))
    search, sort = request.GET.get("q", "")[:200], request.GET.get("sort") or "-weight"
    return results_page(
        request,
        study,
        "weights/weights",
        results,
        search=search,
        sort=sort,
        rows=arranged(results.rows, search, sort),
        headings=headings(sort),
        precision=results.fit and precision(results.fit, study.protocol.analysis.target_width),
    )


@study_view(RESULT_READERS)
def download(request: HttpRequest, study: Study, fit_id: int) -> HttpResponse:
    fit = get_object_or_404(study.fits, pk=fit_id, status=Fit.Status.DONE)
    table, names = fit.weights_table(), dict(study.states.values_list("key", "name"))
    table.insert(1, "name", [names.get(key, key) for key in table["state"]])
    name = f"{study.slug}-{fit.method}-{'simulated-' if fit.simulated else ''}weights.csv"
    # The mark makes Excel read the names as UTF-8.
    response = HttpResponse(csv_text(table).encode("utf-8-sig"), "text/csv; charset=utf-8")
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    return response


@require_POST
@study_view(MANAGERS)
def refit(request: HttpRequest, study: Study) -> HttpResponse:
    ask_for_refit(study)
    back = request.POST.get("next", "")
    if back.startswith("/") and url_has_allowed_host_and_scheme(back, None):
        return redirect(back)
    return redirect("admin:weights", study.slug)
