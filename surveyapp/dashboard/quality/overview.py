"""The flags in figures, and the settings that say which of them exclude."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from estimation.diagnostics.habits import MIN_RUN, MIN_TIMED
from estimation.errors import InputError
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.quality.counts import count_flags, shown_people
from surveyapp.fieldwork.editing import quality as quality_settings
from surveyapp.results.attention import latest_attention
from surveyapp.results.latest import latest_fit
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import FLAGS, MAX_RUSHED_SECONDS, MIN_RUSHED_SECONDS
from surveyapp.studies.roles import MANAGERS, RESULT_READERS, has_role

MEANINGS = {
    "rushing": f"Most pairs took under {{seconds:g}} s, with {MIN_TIMED} or more answered.",
    "one_sided": f"Always chose the same side, over {MIN_RUN} or more pairs.",
    "alternating": f"Changed sides every time, over {MIN_RUN} or more pairs.",
    "failed_check": "Called a severe state healthier than a mild one in the check pair.",
}


class SettingsForm(forms.Form):
    exclude = forms.MultipleChoiceField(
        label="Leave out respondents flagged for",
        choices=list(FLAGS.items()),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    rushed_seconds = forms.FloatField(
        label="A pair is rushed under this many seconds",
        min_value=MIN_RUSHED_SECONDS,
        max_value=MAX_RUSHED_SECONDS,
    )


@study_view(RESULT_READERS)
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    return _page(request, study, SettingsForm(initial=study.protocol.quality.model_dump()))


@require_POST
@study_view(MANAGERS)
def save_settings(request: HttpRequest, study: Study) -> HttpResponse:
    form = SettingsForm(request.POST)
    if form.is_valid():
        try:
            quality_settings.change_quality(study, **form.cleaned_data)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, "Saved. The weights will be refitted with these settings.")
            return redirect("admin:quality", study.slug)
    return _page(request, study, form, status=400)


@require_POST
@study_view(MANAGERS)
def change_check(request: HttpRequest, study: Study) -> HttpResponse:
    try:
        if (action := request.POST.get("action")) not in ("add", "drop"):
            raise InputError("Choose to add or drop the check pair.")
        quality_settings.set_check_pair(study, action == "add")
        messages.success(request, f"The check pair is {'added' if action == 'add' else 'dropped'}.")
    except InputError as error:
        messages.error(request, str(error))
    return redirect("admin:quality", study.slug)


def _page(request: HttpRequest, study: Study, form: forms.Form, status: int = 200) -> HttpResponse:
    people, rehearsal = shown_people(study)
    tallies = count_flags(study, people)
    quality = study.protocol.quality
    fit = latest_fit(study)
    return study_page(
        request,
        study,
        "quality/overview",
        status,
        form=form,
        may_manage=has_role(request.user, study, MANAGERS),
        rehearsal=rehearsal,
        everyone=tallies.everyone,
        samples=[(sample, tallies.samples[sample.pk]) for sample in study.samples.all()],
        interviewers=[(each, tallies.interviewers[each.pk]) for each in study.interviewers.all()],
        flags=[
            {
                "name": name,
                "label": label,
                "meaning": MEANINGS[name].format(seconds=quality.rushed_seconds),
                "excludes": name in quality.exclude,
                "total": tallies.everyone.flags[name],
            }
            for name, label in FLAGS.items()
        ],
        fit=fit,
        attention=latest_attention(study, rehearsal),
        fit_is_behind=fit and fit.revision != study.revision,
        **_check_pair(study),
    )


def _check_pair(study: Study) -> dict[str, Any]:
    changeable = quality_settings.changeable_versions(study)
    asked = {v.name: quality_settings.asks(v, "check") for v in study.protocol.versions}
    return {
        "versions": [
            {"name": v.name, "asks": asked[v.name], "fixed": v not in changeable}
            for v in study.protocol.versions
            if quality_settings.asks(v, "pair")
        ],
        "may_add": any(not asked[version.name] for version in changeable),
        "may_drop": any(asked[version.name] for version in changeable),
    }
