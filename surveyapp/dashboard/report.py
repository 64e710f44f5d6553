"""The study's report, as a file to keep."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header

from surveyapp.dashboard.pages import study_view
from surveyapp.results.report import report_fits, study_report
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS


@study_view(RESULT_READERS)
def download(request: HttpRequest, study: Study) -> HttpResponse:
    fits = report_fits(study)
    if not fits:
        messages.error(request, "There is no report yet, because no fit has succeeded.")
        return redirect("admin:study", study.slug)
    response = HttpResponse(study_report(study, fits))
    name = f"{study.slug}-report.html"
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    response["Cache-Control"] = "private, no-store"
    return response
