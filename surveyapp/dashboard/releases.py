"""The Releases tab: freezing a fit under a version, and publishing it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.views.decorators.http import require_POST

from surveyapp.api.releases import bundle_response
from surveyapp.dashboard.editing import PlainForm, reporting, saved
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.results.models import Fit, Release
from surveyapp.results.releases import (
    MAX_AUTHORS,
    MAX_NOTE,
    VERSION_RULE,
    release_fit,
    set_access,
)
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS, OWNERS, RESULT_READERS, has_role


class FitField(forms.ModelChoiceField):
    def label_from_instance(self, fit: Any) -> str:
        return str(fit.label)


class ReleaseForm(PlainForm):
    version = forms.CharField(max_length=40, help_text=VERSION_RULE)
    authors = forms.CharField(
        max_length=MAX_AUTHORS, required=False, help_text="As the citation should name them."
    )
    note = forms.CharField(
        max_length=MAX_NOTE,
        required=False,
        widget=forms.Textarea({"rows": 2}),
        help_text="What it is for, or what has changed since the last.",
    )

    def __init__(self, study: Study, data: Any = None) -> None:
        super().__init__(data)
        good = study.fits.filter(status=Fit.Status.DONE).defer("result", "account", "answer_ids")
        self.latest = good.filter(method=study.protocol.analysis.methods[0]).first()
        self.fields["fit"] = FitField(good, empty_label=None, initial=self.latest)
        self.order_fields(["fit"])


@study_view(RESULT_READERS)
def releases(request: HttpRequest, study: Study) -> HttpResponse:
    return _page(request, study, ReleaseForm(study))


@require_POST
@study_view(MANAGERS)
def make(request: HttpRequest, study: Study) -> HttpResponse:
    form = ReleaseForm(study, request.POST)
    if saved(form, lambda: release_fit(**form.cleaned_data)):
        messages.success(request, "Released. Only the team sees it until an owner publishes it.")
        return redirect("admin:releases", study.slug)
    return _page(request, study, form)


@require_POST
@study_view(OWNERS)
def access(request: HttpRequest, study: Study, release_id: int) -> HttpResponse:
    release = get_object_or_404(study.releases, pk=release_id)
    with reporting(request, "Saved."):
        set_access(release, request.POST.get("access", ""))
    return redirect("admin:releases", study.slug)


@study_view(RESULT_READERS)
def bundle(request: HttpRequest, study: Study, release_id: int) -> HttpResponse:
    return bundle_response(get_object_or_404(study.releases, pk=release_id))


def _page(request: HttpRequest, study: Study, form: ReleaseForm) -> HttpResponse:
    return study_page(
        request,
        study,
        "releases",
        releases=study.releases.select_related("fit").defer("result", "states", "fit__result"),
        form=form if has_role(request.user, study, MANAGERS) else None,
        accesses=Release.Access.choices if has_role(request.user, study, OWNERS) else None,
    )


urls = [
    path("", releases, name="releases"),
    path("new/", make, name="make_release"),
    path("<int:release_id>/access/", access, name="release_access"),
    path("<int:release_id>/bundle.zip", bundle, name="release_bundle"),
]
