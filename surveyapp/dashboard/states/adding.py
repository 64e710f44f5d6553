"""New states, from a shipped catalogue or from a file."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from estimation import published
from estimation.answers.files import read_states
from estimation.answers.tables import StateInfo
from estimation.errors import InputError
from surveyapp.dashboard import uploads
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.states.views import tell
from surveyapp.fieldwork.editing.states import add_states, has_real_answers, new_to, replace_states
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS

LABELS = {"starter": "GBD 2013", "korea": "GBD 2013 and EQ-5D profiles", "dutch": "Dutch stages"}


@study_view(MANAGERS)
def catalogue(request: HttpRequest, study: Study) -> HttpResponse:
    name = request.GET.get("name", "")
    name = name if name in published.CATALOGUES else study.protocol.catalogue
    states = published.catalogue(name)
    keys, whole = set(request.POST.getlist("key")), set(request.POST.getlist("category"))
    errors = []
    if request.method == "POST":
        chosen = [state for state in states if state.key in keys or state.category in whole]
        try:
            return _store(request, study, chosen, name)
        except InputError as error:
            errors = [str(error)]
    categories: dict[str, list[StateInfo]] = {}
    for state in states:
        categories.setdefault(state.category, []).append(state)
    return study_page(
        request,
        study,
        "states/catalogue",
        catalogues={key: LABELS.get(key, key) for key in published.CATALOGUES},
        chosen=name,
        about=published.CATALOGUES[name],
        categories=list(categories.items()),
        new={state.key for state in new_to(study, states)},
        ticked=keys,
        whole=whole,
        errors=errors,
        may_replace=not has_real_answers(study),
    )


@study_view(MANAGERS)
def upload(request: HttpRequest, study: Study) -> HttpResponse:
    errors = []
    try:
        if "token" in request.POST:
            files, _ = uploads.take(request, study)
            return _store(request, study, read_states(files[0]).states)
        if request.method == "POST":
            return study_page(request, study, "states/preview", **_preview(request, study))
    except InputError as error:
        errors = str(error).splitlines()
    return study_page(request, study, "states/upload", errors=errors)


def _preview(request: HttpRequest, study: Study) -> dict[str, Any]:
    files = uploads.read(request.FILES.getlist("file")[:1])
    if not files:
        raise InputError("Choose a file.")
    found = read_states(files[0])
    return {
        "file": files[0].name,
        "found": found,
        "new": {state.key for state in new_to(study, found.states)},
        "may_replace": not has_real_answers(study),
        "token": uploads.keep(request, study, files),
    }


def _store(
    request: HttpRequest, study: Study, states: Sequence[StateInfo], catalogue: str = ""
) -> HttpResponse:
    operation = replace_states if "replace" in request.POST else add_states
    notes = operation(study, states, catalogue)
    messages.success(request, f"Saved. States in the study: {study.states.count():,}.")
    tell(request, notes)
    return redirect("admin:states", study.slug)
