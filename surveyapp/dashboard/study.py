"""A study's page, and the buttons on it."""

from dataclasses import dataclass

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.views.decorators.http import require_POST

from estimation.errors import InputError
from surveyapp.dashboard import chart
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.results import results_panel
from surveyapp.dashboard.samples.summary import SampleSummary
from surveyapp.fieldwork.counts import fieldwork_counts
from surveyapp.fieldwork.models import Source
from surveyapp.studies import lifecycle
from surveyapp.studies.models import Study
from surveyapp.studies.readiness import check_design
from surveyapp.studies.roles import MANAGERS, RESULT_READERS, has_role


@dataclass(frozen=True)
class VersionShare:
    name: str
    completed: int
    percent: float | None  # None until someone completes
    target: float


@study_view()
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    counts = fieldwork_counts(study)
    states = study.states.filter(retired=False)
    rehearsal = counts.simulated > 0 and counts.started == 0
    may_read = has_role(request.user, study, RESULT_READERS)
    return study_page(
        request,
        study,
        "overview",
        samples=[SampleSummary(request, sample) for sample in study.samples.all()],
        may_manage=has_role(request.user, study, MANAGERS),
        readiness=check_design(study) if study.status == Study.Status.DRAFT else None,
        counts=counts,
        versions=_version_shares(study, _simulated(study) if rehearsal else counts.versions),
        rehearsal=rehearsal,
        state_count=states.count(),
        own_wordings=states.filter(catalogue="").count(),
        results=results_panel(study, request.GET.get("method")) if may_read else None,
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


def _simulated(study: Study) -> dict[str, int]:
    people = study.respondents.filter(source=Source.SIMULATED)
    return dict(people.values_list("version").annotate(Count("id")))


def _version_shares(study: Study, completes: dict[str, int]) -> list[VersionShare]:
    total = sum(completes.values())
    return [
        VersionShare(
            version.name,
            completes.get(version.name, 0),
            100 * completes.get(version.name, 0) / total if total else None,
            100 * version.share,
        )
        for version in study.protocol.versions
    ]


urls = [
    path("", overview, name="study"),
    path("status/", change_status, name="status"),
    path("fits/<int:fit_id>/weights.svg", chart.weights_chart, name="weights_chart"),
    path(
        "fits/<int:fit_id>/overview.svg",
        chart.weights_chart,
        {"max_names": chart.OVERVIEW_NAMES},
        name="overview_chart",
    ),
]
