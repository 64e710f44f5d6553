"""The moderator's console and the projector. Both refresh by asking for `?part`."""

from dataclasses import dataclass
from statistics import mean
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from estimation.errors import InputError
from surveyapp.dashboard.pages import study_page
from surveyapp.dashboard.panels.roster import Member, moderator_view, roster
from surveyapp.fieldwork.experts import moderating, values
from surveyapp.fieldwork.experts.cards import state_card
from surveyapp.fieldwork.experts.models import Meeting, Scale
from surveyapp.fieldwork.invitations.inviting import reason_to_hold
from surveyapp.studies.languages import speaking
from surveyapp.studies.models import Sample, Study

MOVES = {
    "start": moderating.start,
    "reveal": moderating.reveal,
    "closing": moderating.begin_closing,
    "end": moderating.end,
    "reopen": moderating.reopen,
}
CLOSING_STEPS = {"rank": "Ranking", "vas": "Rating", "reconcile": "Reconciling", "done": "Finished"}


class MoveForm(forms.Form):
    turn = forms.IntegerField(min_value=0)
    move = forms.CharField()  # one of MOVES, or "to:" and an indicator's key


@dataclass(frozen=True)
class Mark:
    """One panellist's revealed weights."""

    name: str
    first: float
    last: float

    @property
    def moved(self) -> bool:
        return abs(self.last - self.first) > 1e-9

    @property
    def first_percent(self) -> str:
        return f"{self.first:.1%}"

    @property
    def last_percent(self) -> str:
        return f"{self.last:.1%}"


@moderator_view
def console(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    sample = get_object_or_404(study.samples, pk=pk)
    context: dict[str, Any] = _room(request, sample) | {
        "held": reason_to_hold(sample),
        "frozen": Scale.objects.filter(study=study).exists(),
    }
    if "part" in request.GET:
        return render(request, "dashboard/panels/console_part.html", context)
    return study_page(request, study, "panels/console", **context)


@moderator_view
def projector(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    context = _room(request, get_object_or_404(study.samples, pk=pk))
    name = "projector_part" if "part" in request.GET else "projector"
    return render(request, f"dashboard/panels/{name}.html", context)


@require_POST
@moderator_view
def move(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    sample = get_object_or_404(study.samples, pk=pk)
    form = MoveForm(request.POST)
    try:
        if not form.is_valid():
            raise InputError("Choose one of the console's buttons.")
        if not _make(sample, **form.cleaned_data):
            messages.warning(request, "The meeting had already moved on. This is where it is now.")
    except InputError as error:
        messages.error(request, str(error))
    return redirect("admin:panel_console", study.slug, pk)


def _make(sample: Sample, turn: int, move: str) -> bool:
    if move in MOVES:
        return MOVES[move](sample, turn)
    for state in moderating.indicators_of(sample.study):
        if move == f"to:{state.key}":
            return moderating.go_to(sample, turn, state)
    raise InputError("Choose one of the console's buttons.")


def _room(request: HttpRequest, sample: Sample) -> dict[str, Any]:
    meeting = moderating.meeting_of(sample)
    indicators = moderating.indicators_of(sample.study)
    people = roster(request, sample)
    current = meeting.indicator if meeting.stage == Meeting.Stage.INDICATORS else None
    given = values.latest_values(sample, current) if current else {}
    revealed = current is not None and current.pk in meeting.revealed
    progress = values.progress(sample)
    steps = [
        (each.name, _step(each, meeting.stage, given, progress.get(each.respondent or 0)))
        for each in people
    ]
    context = {
        "sample": sample,
        "meeting": meeting,
        "indicators": indicators,
        "current": current,
        "revealed": revealed,
        "steps": steps,
        "joined": sum(not each.absence for each in people),
        "settled": sum(step in ("Settled", "Revised", "Kept") for _, step in steps),
        "reconsidered": sum(step in ("Revised", "Kept") for _, step in steps),
        "closed": sum(step == "Finished" for _, step in steps),
    }
    if current:
        number = indicators.index(current) + 1 if current in indicators else 0
        language = sample.recruitment.languages[0]
        with speaking(sample.study, language):
            card = state_card(current, language)
        following = next(iter(indicators[number:]), None)
        context |= {"number": number, "following": following, "card": card}
    # Either page may be on a wall, so no value reaches a template before the reveal.
    return context | (_marks(people, given) if revealed else {})


def _step(
    member: Member, stage: str, given: dict[int, dict[int, float]], progress: values.Progress | None
) -> str:
    if member.absence:
        return member.absence
    if progress and stage in (Meeting.Stage.CLOSING, Meeting.Stage.ENDED):
        return CLOSING_STEPS[progress.closing]
    rounds = given.get(member.respondent or 0)
    if not rounds:
        return "Joined"
    if _mark(member, rounds).moved:
        return "Revised"
    return "Kept" if progress and progress.revised else "Settled"


def _mark(member: Member, rounds: dict[int, float]) -> Mark:
    """A value has 1 as full health, and a weight 0."""
    return Mark(member.name, 1 - rounds[min(rounds)], 1 - rounds[max(rounds)])


def _marks(people: list[Member], given: dict[int, dict[int, float]]) -> dict[str, Any]:
    marks = [_mark(each, given[each.respondent]) for each in people if each.respondent in given]
    if not marks:
        return {}
    return {
        # Sorted by the first value, so that nobody's row jumps while they revise.
        "marks": sorted(marks, key=lambda mark: mark.first),
        "mean": Mark("Mean", mean(m.first for m in marks), mean(m.last for m in marks)),
        "any_moved": any(mark.moved for mark in marks),
    }
