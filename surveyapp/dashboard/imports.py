"""The Other surveys tab: answers collected elsewhere, pooled with the study's own."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from estimation.errors import InputError
from surveyapp.dashboard import uploads
from surveyapp.dashboard.editing import PlainForm
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.results.importing.operation import import_answers
from surveyapp.results.importing.surveys import imported_surveys
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS


class SurveyForm(PlainForm):
    survey = forms.CharField(
        label="Name of the survey",
        max_length=60,
        help_text="Keeps its respondents apart from others with the same IDs. "
        "A file's own survey column comes first.",
    )


@study_view(MANAGERS)
def imports(request: HttpRequest, study: Study) -> HttpResponse:
    form = SurveyForm(request.POST if "survey" in request.POST else None)
    errors = []
    try:
        if "token" in request.POST:
            files, choices = uploads.take(request, study)
            report = import_answers(study, files, choices["survey"])
            messages.success(request, f"Answers added: {report.answers.total():,}.")
            return redirect("admin:imports", study.slug)
        if form.is_valid():
            return _preview(request, study, form.cleaned_data["survey"])
    except InputError as error:
        errors = str(error).splitlines()
    surveys = imported_surveys(study)
    return study_page(request, study, "imports/list", form=form, errors=errors, surveys=surveys)


def _preview(request: HttpRequest, study: Study, survey: str) -> HttpResponse:
    files = uploads.read(request.FILES.getlist("files"))
    report = import_answers(study, files, survey, dry_run=True)
    return study_page(
        request,
        study,
        "imports/preview",
        survey=survey,
        files=[file.name for file in files],
        report=report,
        kinds=list(report.answers.items()),
        token=uploads.keep(request, study, files, survey=survey) if report.answers else "",
    )


urls = [path("", imports, name="imports")]
