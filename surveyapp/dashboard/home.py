"""The list of studies, and starting a new one."""

from django.contrib import messages
from django.contrib.auth.models import User
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse

from estimation.errors import InputError
from surveyapp.dashboard.forms import NewStudyForm
from surveyapp.dashboard.pages import page
from surveyapp.fieldwork.models import Source, Status
from surveyapp.studies.models import Study


def study_list(request: HttpRequest) -> TemplateResponse:
    completed = Q(respondents__source=Source.SURVEY, respondents__status=Status.COMPLETED)
    studies = Study.objects.visible_to(request.user).annotate(
        completed=Count("respondents", filter=completed),
        simulated=Count("respondents", filter=Q(respondents__source=Source.SIMULATED)),
    )
    return page(request, "home", title="Studies", studies=studies.order_by("-created_at"))


def new_study(request: HttpRequest) -> HttpResponse:
    assert isinstance(request.user, User)
    form = NewStudyForm(request.POST, request.FILES) if request.method == "POST" else NewStudyForm()
    if form.is_valid():
        try:
            study = form.save(owner=request.user)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, "The study is created. Open it when you are ready.")
            for note in form.notes:
                messages.warning(request, note)
            return redirect("admin:study", study.slug)
    if form.errors and request.FILES and "states" not in form.errors:
        # Browsers forget the file, and a second try would silently get the catalogue instead.
        form.add_error("states", "Choose your file again: it was not kept.")
    return page(request, "new_study", title="New study", form=form)
