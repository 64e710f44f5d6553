"""The list of studies, and starting a new one."""

from functools import partial

from django.contrib import messages
from django.contrib.auth.models import User
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from surveyapp.dashboard.editing import saved
from surveyapp.dashboard.forms import NewStudyForm
from surveyapp.dashboard.pages import page
from surveyapp.fieldwork.models import Source, Status
from surveyapp.studies.audit import acting_as
from surveyapp.studies.models import Study


def study_list(request: HttpRequest) -> TemplateResponse:
    completed = Q(respondents__source=Source.SURVEY, respondents__status=Status.COMPLETED)
    imported = Q(respondents__source=Source.IMPORTED)
    studies = Study.objects.visible_to(request.user).annotate(
        completed=Count("respondents", filter=completed),
        imported=Count("respondents", filter=imported),
        simulated=Count("respondents", filter=Q(respondents__source=Source.SIMULATED)),
    )
    return page(request, "home", title="Studies", studies=studies.order_by("-created_at"))


def new_study(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    form = NewStudyForm(request.POST or None)
    with acting_as(request.user):
        if saved(form, partial(form.save, request.user)):
            messages.success(
                request,
                "The study is created, with its protocol's usual states. Keep them, or choose "
                "your own.",
            )
            return redirect("admin:states", form.cleaned_data["slug"])
    return page(request, "new_study", title="New study", form=form)
