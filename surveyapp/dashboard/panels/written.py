"""The written rounds: freezing the scale, following placements, and opening the retest."""

from typing import Any

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from surveyapp.dashboard.editing import reporting
from surveyapp.dashboard.pages import study_page
from surveyapp.dashboard.panels.roster import moderator_view, roster
from surveyapp.fieldwork.experts import written
from surveyapp.fieldwork.experts.models import Meeting
from surveyapp.fieldwork.experts.scale import UNDER_WAY, freeze_scale, open_retest, proposed_scale
from surveyapp.studies.models import Study


@moderator_view
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    progress = written.written_progress(study)
    if progress.scale is None:
        return study_page(request, study, "panels/proposed", **_proposal(study))
    states = study.states.in_bulk([state for state, _ in progress.scale.steps])
    return study_page(
        request,
        study,
        "panels/written",
        progress=progress,
        steps=[(states[state], weight) for state, weight in progress.scale.steps],
        early=progress.retest_due_at and timezone.now() < progress.retest_due_at,
        panels=_placed(request, study),
    )


@moderator_view
def freeze(request: HttpRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        with reporting(request, "The scale is frozen. Ask the panellists to open their links."):
            freeze_scale(study)
    elif written.written_progress(study).scale is None:
        return study_page(request, study, "panels/freeze", **_proposal(study))
    return redirect("admin:panels_written", study.slug)


@require_POST
@moderator_view
def retest(request: HttpRequest, study: Study) -> HttpResponse:
    with reporting(request, "The retest is open. Ask the panellists to open their links again."):
        open_retest(study)
    return redirect("admin:panels_written", study.slug)


def _proposal(study: Study) -> dict[str, Any]:
    proposed = proposed_scale(study)
    met = Meeting.objects.exclude(stage=Meeting.Stage.WAITING).values("sample")
    meeting_now = Meeting.objects.filter(sample__study=study, stage__in=UNDER_WAY)
    return {
        # It would give away values that have not been revealed.
        "steps": [] if meeting_now.exists() else proposed.steps,
        "problems": proposed.problems,
        "unmet": study.samples.exclude(pk__in=met).exclude(invitations=None),
    }


def _placed(request: HttpRequest, study: Study) -> list[tuple[str, list[dict[str, Any]]]]:
    """Each panel's members, with how many states they have placed and been dealt in each round."""
    answers = study.answers.filter(kind="placements").values_list("respondent", "round")
    done = {(who, round): count for who, round, count in answers.annotate(Count("id"))}
    plans = dict(study.respondents.exclude(invitation=None).values_list("pk", "plan"))
    panels = []
    for sample in study.samples.all():
        rows = []
        for person in roster(request, sample):
            plan = plans.get(person.respondent or 0, [])
            dealt = [2 if item.get("retest") else 1 for item in plan if "scale" in item]
            rounds = [(done.get((person.respondent, n), 0), dealt.count(n)) for n in (1, 2)]
            rows.append({"person": person, "rounds": rounds})
        if rows:
            panels.append((sample.name, rows))
    return panels
