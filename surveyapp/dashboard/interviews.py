"""The Interviews tab: start or resume an interview, and see results per interviewer."""

from typing import Any, cast

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from estimation.errors import InputError
from surveyapp.dashboard.editing import PlainForm, reporting
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.entry import new_ticket
from surveyapp.fieldwork.interviews import issue_pass, unfinished_interviews
from surveyapp.fieldwork.pages.common import see
from surveyapp.results.interviewers import work_of
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.roles import INTERVIEWERS, MANAGERS, RESULT_READERS, Role, has_role

DECIMALS = {"vas": 0}  # other ratings run from 0 to 1, or thereabouts


class StartForm(PlainForm):
    sample = forms.ChoiceField()
    language = forms.ChoiceField()
    ticket = forms.SlugField(max_length=40, widget=forms.HiddenInput, initial=new_ticket)

    def __init__(self, study: Study, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.samples = {s.slug: s for s in study.samples.filter(status=Sample.Status.OPEN)}
        codes = [code for sample in self.samples.values() for code in sample.recruitment.languages]
        languages = languages_of(study)
        for name, choices in (
            ("sample", {slug: sample.name for slug, sample in self.samples.items()}),
            ("language", {code: languages[code].name for code in codes}),
        ):
            cast(forms.ChoiceField, self.fields[name]).choices = list(choices.items())


@study_view()
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    return _page(request, study)


@require_POST
@study_view(INTERVIEWERS)
def start(request: HttpRequest, study: Study) -> HttpResponse:
    form = StartForm(study, request.POST)
    if form.is_valid():
        chosen = form.cleaned_data
        sample, language = form.samples[chosen["sample"]], chosen["language"]
        try:
            signed = issue_pass(sample, cast(User, request.user), language, chosen["ticket"])
        except InputError as error:
            messages.error(request, str(error))
        else:
            address = reverse(
                "survey:interview", args=[study.slug, signed], query={"lang": language}
            )
            return see(address)
    else:
        messages.error(request, "Choose an open sample and one of its languages.")
    return redirect("admin:interviews", study.slug)


@require_POST
@study_view(MANAGERS)
def change_mode(request: HttpRequest, study: Study) -> HttpResponse:
    led = request.POST.get("led")
    with reporting(request, f"Interviewer's mode is {led}."):
        if led not in ("on", "off"):
            raise InputError("Choose to turn interviewer's mode on or off.")
        change_protocol(study, f"Turned interviewer's mode {led}.", interviewer_led=led == "on")
    return redirect("admin:interviews", study.slug)


def _page(request: HttpRequest, study: Study) -> HttpResponse:
    user = cast(User, request.user)
    sees_all = has_role(user, study, RESULT_READERS)
    works = work_of(study, study.interviewers.filter(**({} if sees_all else {"user": user})))
    tasks = sorted({task for work in works for task in work.mean_ratings}, reverse=True)
    latest = study.respondents.filter(interviewer__user=user).order_by("-pk")
    return study_page(
        request,
        study,
        "interviews/overview",
        may_interview=has_role(user, study, INTERVIEWERS),
        may_manage=has_role(user, study, MANAGERS),
        sees_all=sees_all,
        start=StartForm(study, initial=_as_before(latest.values_list("sample__slug", "language"))),
        unfinished=unfinished_interviews(study, user),
        tasks=tasks,
        rows=[
            (work, [(work.mean_ratings.get(task), DECIMALS.get(task, 2)) for task in tasks])
            for work in works
        ],
        members=study.memberships.filter(role=Role.INTERVIEWER).select_related("user"),
    )


def _as_before(choices: Any) -> dict[str, str]:
    return dict(zip(("sample", "language"), choices.first() or (), strict=False))


urls = [
    path("", overview, name="interviews"),
    path("start/", start, name="interviews_start"),
    path("mode/", change_mode, name="interviews_mode"),
]
