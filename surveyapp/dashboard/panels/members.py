"""The list of panels, and each panel's members with their personal links."""

import re

from django import forms
from django.contrib import messages
from django.core.validators import validate_email
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from surveyapp.dashboard.editing import PlainForm, reporting, saved
from surveyapp.dashboard.pages import is_local, study_page
from surveyapp.dashboard.panels.roster import moderator_view, roster
from surveyapp.fieldwork.experts import moderating
from surveyapp.fieldwork.experts.models import Scale
from surveyapp.fieldwork.experts.moderating import Panellist
from surveyapp.fieldwork.invitations.inviting import reason_to_hold
from surveyapp.studies.models import Study

MAX_NAME = 100
MAX_ADDRESS = 254


class PanellistsForm(PlainForm):
    people = forms.CharField(
        label="Names",
        max_length=40_000,
        widget=forms.Textarea({"rows": 5, "spellcheck": "false"}),
        help_text="One person a line, named as the panel will see them on the projector. "
        "A comma and an email address may follow the name.",
    )

    def clean_people(self) -> list[Panellist]:
        lines = enumerate(self.cleaned_data["people"].splitlines(), 1)
        return [_panellist(number, line) for number, line in lines if line.strip(" \t,;")]


def _panellist(number: int, line: str) -> Panellist:
    name, email = " ".join(line.split()), ""
    if "@" in name:
        *words, email = re.split(r"([ ,;<])", name.rstrip(" ,;>"))
        name = "".join(words)
        try:
            validate_email(email if len(email) <= MAX_ADDRESS and "=?" not in email else "")
        except forms.ValidationError:
            raise forms.ValidationError(
                f"Line {number}: write the name first, then one whole email address."
            ) from None
    name = name.strip(' ,;<"')
    if not 0 < len(name) <= MAX_NAME or "@" in name:
        raise forms.ValidationError(
            f"Line {number}: start with one person's name, of up to {MAX_NAME} characters."
        )
    return Panellist(name, email)


@moderator_view
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    panels = []
    for sample in study.samples.all():
        people = roster(request, sample)
        panels.append(
            {
                "sample": sample,
                "meeting": moderating.meeting_of(sample),
                "listed": len(people),
                "joined": sum(not each.absence for each in people),
            }
        )
    scale = Scale.objects.filter(study=study).first()
    return study_page(request, study, "panels/overview", panels=panels, scale=scale)


@moderator_view
def members(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    sample = get_object_or_404(study.samples, pk=pk)
    form = PanellistsForm(request.POST if request.method == "POST" else None)

    def add() -> None:
        people = form.cleaned_data["people"]
        skipped = moderating.add_panellists(sample, people)
        messages.success(request, f"Panellists added: {len(people) - len(skipped)}.")
        if skipped:
            advice = "Give namesakes names that tell them apart."
            messages.warning(request, f"Already listed: {', '.join(skipped)}. {advice}")

    if saved(form, add):
        return redirect("admin:panel_members", study.slug, pk)
    return study_page(
        request,
        study,
        "panels/members",
        400 if form.errors else 200,
        sample=sample,
        people=roster(request, sample),
        form=form,
        held=reason_to_hold(sample),
        local=is_local(request),
    )


@require_POST
@moderator_view
def remove(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    sample = get_object_or_404(study.samples, pk=pk)
    chosen = request.POST.get("invitation", "")
    with reporting(request, "The panellist is removed, and their link no longer works."):
        moderating.remove_panellist(sample, int(chosen) if re.fullmatch(r"\d{1,9}", chosen) else 0)
    return redirect("admin:panel_members", study.slug, pk)
