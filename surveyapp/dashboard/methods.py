"""The study's methods side by side."""

from django.http import HttpRequest, HttpResponse
from django.urls import path

from surveyapp.dashboard.pages import study_view
from surveyapp.dashboard.results import results_page, results_panel
from surveyapp.results.latest import latest_setback
from surveyapp.results.report import SIMULATED, cautions, comparison_of, report_fits
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS


@study_view(RESULT_READERS)
def methods(request: HttpRequest, study: Study) -> HttpResponse:
    fits = report_fits(study)
    results = results_panel(study, fits[0].method if fits else None)
    setbacks = (latest_setback(study, method) for method in study.protocol.analysis.methods)
    context = {}
    if comparison := comparison_of(fits):
        from estimation.report.parts import Results  # loads matplotlib, which takes a second
        from estimation.report.sections.comparison import build

        by_state = [{row["state"]: row for row in fit.result["weights"]} for fit in fits]
        context = {
            "content": build(comparison, Results(fits[0].result, results.names)),
            "fits": fits,
            "cautions": [text for text in cautions(study, fits) if text != SIMULATED],
            "rows": [(row, [own.get(row["state"]) for own in by_state]) for row in results.rows],
        }
    return results_page(
        request, study, "methods/methods", results, setbacks=list(filter(None, setbacks)), **context
    )


urls = [path("", methods, name="methods")]
