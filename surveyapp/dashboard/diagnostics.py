"""Every check on a fit, as the report has it."""

from django.http import HttpRequest, HttpResponse
from django.urls import path

from surveyapp.dashboard.pages import study_view
from surveyapp.dashboard.results import results_page, results_panel
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS


@study_view(RESULT_READERS)
def diagnostics(request: HttpRequest, study: Study) -> HttpResponse:
    results, checks = results_panel(study, request.GET.get("method")), []
    if results.fit:
        from estimation.report.contents import contents  # loads matplotlib, which takes a second

        found = contents(results.fit.result, results.names)
        checks = [(section.key, content) for section, content in found if not section.always]
    return results_page(request, study, "diagnostics/diagnostics", results, checks=checks)


urls = [path("", diagnostics, name="diagnostics")]
