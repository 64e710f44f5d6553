from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from estimation.text import counted
from surveyapp.dashboard.editing import reporting, saved
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.samples.forms import PROVIDERS, EraseForm, SampleForm
from surveyapp.dashboard.samples.quotas import LayoutForm, PlacesForm, replace_quotas
from surveyapp.dashboard.samples.summary import SampleSummary
from surveyapp.fieldwork.withdrawal import erase
from surveyapp.studies import samples
from surveyapp.studies.models import Study
from surveyapp.studies.readiness import sample_problems
from surveyapp.studies.roles import MANAGERS, has_role


@study_view()
def sample_list(request: HttpRequest, study: Study) -> HttpResponse:
    return study_page(
        request,
        study,
        "samples/list",
        samples=[SampleSummary(request, sample) for sample in study.samples.all()],
        may_manage=has_role(request.user, study, MANAGERS),
    )


@study_view()
def detail(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    sample = get_object_or_404(study.samples, pk=pk)
    return study_page(
        request,
        study,
        "samples/detail",
        sample=sample,
        summary=SampleSummary(request, sample),
        problems=sample_problems(sample),
        may_manage=has_role(request.user, study, MANAGERS),
        may_delete=not samples.why_kept(sample),
    )


@sensitive_post_parameters("key")
@study_view(MANAGERS)
def edit(request: HttpRequest, study: Study, pk: int | None = None) -> HttpResponse:
    sample = None if pk is None else get_object_or_404(study.samples, pk=pk)
    form = SampleForm(study, sample, request.POST or None)
    if saved(form, form.save) and form.sample:
        messages.success(request, "The sample is saved.")
        return redirect("admin:sample", study.slug, form.sample.pk)
    return study_page(
        request,
        study,
        "samples/edit",
        form=form,
        sample=sample,
        providers=PROVIDERS,
        key_lost=bool(request.POST.get("key")),
    )


@require_POST
@study_view(MANAGERS)
def change_status(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    sample = get_object_or_404(study.samples, pk=pk)
    match request.POST.get("action"):
        case "open":
            when = "" if study.status == Study.Status.OPEN else " whenever the study is"
            with reporting(request, f"The sample is open{when}."):
                samples.open_sample(sample)
        case "close":
            with reporting(request, "The sample is closed. Those under way can finish."):
                samples.close_sample(sample)
        case _:
            messages.error(request, "Choose to open or close the sample.")
    return redirect("admin:sample", study.slug, pk)


@study_view(MANAGERS)
def delete(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    sample = get_object_or_404(study.samples, pk=pk)
    if request.method != "POST":
        return study_page(request, study, "samples/delete", sample=sample)
    with reporting(request, f"The sample {sample.name} is deleted."):
        samples.delete_sample(sample)
    return redirect("admin:samples", study.slug)


@study_view(MANAGERS)
def edit_quotas(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    sample = get_object_or_404(study.samples, pk=pk)
    layout = LayoutForm(study.protocol, request.GET or None)
    form = PlacesForm(sample, layout, request.POST or None) if layout.is_valid() else None
    if form is not None and saved(form, form.save):
        messages.success(request, "The quotas are saved.")
        return redirect("admin:sample", study.slug, pk)
    return study_page(request, study, "samples/quotas", sample=sample, layout=layout, form=form)


@require_POST
@study_view(MANAGERS)
def remove_quotas(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    sample = get_object_or_404(study.samples, pk=pk)
    with reporting(request, "The quotas are removed."):
        replace_quotas(sample, [tuple(request.POST.get("set", "").split(","))])
    return redirect("admin:sample", study.slug, pk)


@sensitive_post_parameters("panel_id")
@study_view(MANAGERS)
def erase_respondent(request: HttpRequest, study: Study) -> HttpResponse:
    form, people = EraseForm(request.POST or None), []
    if form.is_valid():
        panel_id = form.cleaned_data["panel_id"]
        people = list(study.respondents.filter(panel_id=panel_id))
        if not people:
            form.add_error("panel_id", "Nobody in this study has this panel ID.")
        elif "confirmed" in request.POST:
            messages.success(request, f"Erased {counted(erase(study, panel_id), 'respondent')}.")
            return redirect("admin:samples", study.slug)
    return study_page(request, study, "samples/erase", form=form, people=people)
