"""A study's page, and the buttons on it."""

from functools import partial
from typing import cast

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_POST

from estimation.errors import InputError
from surveyapp.dashboard.areas import has_meeting
from surveyapp.dashboard.checklist import checklist
from surveyapp.dashboard.editing import PlainForm, saved
from surveyapp.dashboard.forms import NamingForm, TitleForm
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.samples.summary import SampleSummary
from surveyapp.fieldwork.progress.counts import fieldwork_counts
from surveyapp.results.latest import latest_fit, latest_setback
from surveyapp.results.precision import precision
from surveyapp.results.rehearsal import end_rehearsal, rehearse
from surveyapp.studies import lifecycle
from surveyapp.studies.cloning import clone_study
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS, RESULT_READERS, has_role


class RehearsalForm(PlainForm):
    # The page waits for them, so more are left to `study simulate`.
    respondents = forms.IntegerField(label="Simulated respondents", min_value=1, max_value=5000)
    careless = forms.FloatField(
        label="Careless respondents (%)",
        min_value=0,
        max_value=100,
        initial=0,
        required=False,
        help_text="They answer pairs and PHE questions at random. Use them to try a robust fit.",
    )

    def clean_careless(self) -> float:
        return float(self.cleaned_data["careless"] or 0) / 100


@study_view()
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    return _overview(request, study)


def _overview(request: HttpRequest, study: Study, form: forms.Form | None = None) -> HttpResponse:
    may_read = has_role(request.user, study, RESULT_READERS)
    may_manage = has_role(request.user, study, MANAGERS)
    fit = latest_fit(study) if may_read else None
    return study_page(
        request,
        study,
        "overview",
        samples=[SampleSummary(request, sample) for sample in study.samples.all()],
        may_manage=may_manage,
        may_read=may_read,
        checklist=checklist(study) if may_manage and study.status == Study.Status.DRAFT else None,
        counts=fieldwork_counts(study),
        fit=fit,
        setback=latest_setback(study) if may_read else None,
        precision=fit and precision(fit, study.protocol.analysis.target_width),
        rehearsal=form
        or RehearsalForm(initial={"respondents": 40 if has_meeting(study) else 1000}),
    )


@require_POST
@study_view(MANAGERS)
def change_status(request: HttpRequest, study: Study) -> HttpResponse:
    try:
        match request.POST.get("action"):
            case "open":
                warnings = lifecycle.open_study(study)
                messages.success(request, "The study is open. Send respondents their link.")
                for warning in warnings:
                    messages.warning(request, warning)
            case "pause":
                lifecycle.pause_study(study)
                messages.success(request, "The study is paused.")
            case "close":
                lifecycle.close_study(study)
                messages.success(request, "The study is closed. You can reopen it at any time.")
            case _:
                raise InputError("Choose to open, pause or close the study.")
    except InputError as error:
        messages.error(request, str(error))
    return redirect("admin:study", study.slug)


@require_POST
@study_view(MANAGERS)
def rehearsal(request: HttpRequest, study: Study) -> HttpResponse:
    if "remove" in request.POST:
        end_rehearsal(study)
        messages.success(request, "The simulated respondents and their results are removed.")
        return redirect("admin:study", study.slug)
    form = RehearsalForm(request.POST)
    notes: list[str] = []
    if not saved(form, lambda: notes.extend(rehearse(study, **form.cleaned_data))):
        return _overview(request, study, form)
    messages.success(request, " ".join(["The simulated respondents have answered.", *notes]))
    return redirect("admin:weights", study.slug)


@study_view(MANAGERS)
def retitle(request: HttpRequest, study: Study) -> HttpResponse:
    form = TitleForm(request.POST or None, initial={"title": study.title})
    if saved(form, lambda: lifecycle.retitle_study(study, **form.cleaned_data)):
        return redirect("admin:study", study.slug)
    return study_page(request, study, "retitle", form=form)


@study_view(MANAGERS)
def clone(request: HttpRequest, study: Study) -> HttpResponse:
    form = NamingForm(request.POST or None, initial={"title": f"{study.title}, next wave"[:200]})
    next_wave = partial(clone_study, study, owner=cast(User, request.user))
    if saved(form, lambda: next_wave(**form.cleaned_data)):
        messages.success(request, "The next wave is ready as a draft.")
        return redirect("admin:study", form.cleaned_data["slug"])
    return study_page(request, study, "clone", form=form)


urls = [
    path("", overview, name="study"),
    path("status/", change_status, name="status"),
    path("rehearsal/", rehearsal, name="rehearsal"),
    path("title/", retitle, name="retitle"),
    path("clone/", clone, name="clone"),
]
