from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from estimation.errors import InputError
from surveyapp.dashboard.editing import PlainForm, reporting, saved
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.versions.blocks import BlockForm, described
from surveyapp.fieldwork.editing import versions as version_changes
from surveyapp.fieldwork.editing.protocol import change_protocol, dealt_versions
from surveyapp.fieldwork.questions import QUESTION_TYPES
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import MAX_BLOCKS, Version
from surveyapp.studies.readiness import adaptive_warnings
from surveyapp.studies.roles import MANAGERS, has_role


class SharesForm(PlainForm):
    def __init__(self, study: Study, data: Any = None) -> None:
        super().__init__(data, prefix="share")
        for version in study.protocol.versions:
            self.fields[version.name] = forms.FloatField(
                label=f"{version.name} (%)",
                min_value=0.1,
                max_value=100,
                initial=f"{100 * version.share:.4g}",
            )

    def clean(self) -> None:
        total = sum(self.cleaned_data.values())
        if not self.errors and abs(total - 100) > 1:
            raise forms.ValidationError(f"The shares add up to {total:g}%, not 100%.")

    def shares(self) -> dict[str, float]:
        return {name: percent / 100 for name, percent in self.cleaned_data.items()}


class NameForm(PlainForm):
    name = forms.RegexField(
        r"^[a-z0-9][a-z0-9_-]*$",
        max_length=40,
        help_text="It names the version in results and exports. Respondents never see it.",
        error_messages={"invalid": "Use only small letters, digits and hyphens, with no spaces."},
    )


@study_view()
def versions(request: HttpRequest, study: Study) -> HttpResponse:
    return _list(request, study, SharesForm(study))


@require_POST
@study_view(MANAGERS)
def shares(request: HttpRequest, study: Study) -> HttpResponse:
    form = SharesForm(study, request.POST)
    if saved(form, lambda: version_changes.change_shares(study, form.shares())):
        messages.success(request, "The shares are saved.")
        return redirect("admin:versions", study.slug)
    return _list(request, study, form)


@require_POST
@study_view(MANAGERS)
def adaptive(request: HttpRequest, study: Study) -> HttpResponse:
    switch = request.POST.get("switch")
    with reporting(request, f"Adaptive pairs are {switch}, for those who start from now on."):
        if switch not in ("on", "off"):
            raise InputError("Choose to turn adaptive pairs on or off.")
        change_protocol(study, f"Turned adaptive pairs {switch}.", adaptive_pairs=switch == "on")
    return redirect("admin:versions", study.slug)


@study_view(MANAGERS)
def edit(request: HttpRequest, study: Study, version: str = "") -> HttpResponse:
    """A new version starts as a copy of the first."""
    model = _version(study, version) if version else study.protocol.versions[0]
    form, shown = NameForm(initial={"name": version}), [b.model_dump() for b in model.blocks]
    kinds = [kind for kind in request.POST.getlist("type") if kind in QUESTION_TYPES]
    blocks = [BlockForm(kind, place, request.POST) for place, kind in enumerate(kinds[:MAX_BLOCKS])]

    def save() -> None:
        name, data = form.cleaned_data["name"], [block.block() for block in blocks]
        if version:
            version_changes.change_version(study, version, name, data)
        else:
            version_changes.add_version(study, name, data)

    if "save" in request.POST:
        form = NameForm(request.POST)
        if not blocks or not all(block.is_valid() for block in blocks):
            form.add_error(None, "See the marked fields." if blocks else "Add some questions.")
        if saved(form, save):
            messages.success(request, "The version is saved.")
            return redirect("admin:versions", study.slug)
    else:
        if request.method == "POST":
            form = NameForm(initial={"name": request.POST.get("name")})
            shown = _rearranged([block.as_typed() for block in blocks], request.POST)
        blocks = [BlockForm(data["type"], place, initial=data) for place, data in enumerate(shown)]
    types = {kind: each.label for kind, each in QUESTION_TYPES.items() if len(blocks) < MAX_BLOCKS}
    return study_page(
        request, study, "versions/edit", form=form, blocks=blocks, types=types, version=version
    )


@require_POST
@study_view(MANAGERS)
def remove(request: HttpRequest, study: Study, version: str) -> HttpResponse:
    with reporting(request, "The version is removed, and the others have taken its share."):
        version_changes.remove_version(study, _version(study, version).name)
    return redirect("admin:versions", study.slug)


def _rearranged(blocks: list[dict[str, Any]], posted: QueryDict) -> list[dict[str, Any]]:
    """After a button that adds, drops or moves a block, and saves nothing yet."""
    if "add" in posted and posted.get("new_type") in QUESTION_TYPES:
        return [*blocks, {"type": posted["new_type"], "count": 1}][:MAX_BLOCKS]
    for place in range(len(blocks)):
        if posted.get("drop") == str(place):
            del blocks[place]
        elif place and posted.get("up") == str(place):
            blocks.insert(place - 1, blocks.pop(place))
    return blocks


def _version(study: Study, name: str) -> Version:
    for version in study.protocol.versions:
        if version.name == name:
            return version
    raise Http404("The study has no such version.")


def _list(request: HttpRequest, study: Study, form: SharesForm) -> HttpResponse:
    dealt = dealt_versions(study)
    rows = [
        (version, version.name in dealt, [(block, described(block)) for block in version.blocks])
        for version in study.protocol.versions
    ]
    asks_pairs = any(block.type == "pair" for v in study.protocol.versions for block in v.blocks)
    return study_page(
        request,
        study,
        "versions/list",
        rows=rows,
        form=form,
        may_manage=has_role(request.user, study, MANAGERS),
        asks_pairs=asks_pairs,
        adaptive_warnings=adaptive_warnings(study),
    )
