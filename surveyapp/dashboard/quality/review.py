"""The list of respondents to review."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import BooleanField, ExpressionWrapper, Q
from django.http import HttpRequest, HttpResponse

from surveyapp.dashboard.editing import PlainForm
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.quality.counts import TAKING_PART, has_decision, has_flag, shown_people
from surveyapp.fieldwork.decisions import is_left_out
from surveyapp.results.attention import latest_attention
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import FLAGS
from surveyapp.studies.roles import RESULT_READERS

PER_PAGE = 50
STANDINGS = {"left_out": "Left out", "kept": "Kept", "reviewed": "Decided on review"}


def _filter(label: str, choices: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[("", "Any"), *choices], required=False)


class FilterForm(PlainForm):
    code = forms.CharField(label="Respondent code", required=False, max_length=200)

    def __init__(self, study: Study, data: Any, robust: bool) -> None:
        super().__init__(data)
        self.study = study
        self.fields["flag"] = _filter("Flag", FLAGS.items())
        self.fields["sample"] = _filter("Sample", study.samples.values_list("pk", "name"))
        if interviewers := list(study.interviewers.values_list("pk", "name")):
            self.fields["interviewer"] = _filter("Interviewer", interviewers)
        self.fields["standing"] = _filter("In the analysis", STANDINGS.items())
        # Without a robust fit, an old link to the filter is refused and not passed over.
        if robust or data.get("attention"):
            choices = [("low", "Probably inattentive")] if robust else []
            self.fields["attention"] = _filter("Attention", choices)
            self.fields["attention"].error_messages["invalid_choice"] = (
                "Choose from the list." if robust else "This needs a robust fit."
            )

    def wanted(self) -> Q:
        """Those flagged or decided on, unless a code or inattention is asked for: then anyone."""
        chosen = self.cleaned_data
        if chosen["code"]:
            wanted = Q(code__icontains=chosen["code"])
        elif chosen.get("attention"):
            wanted = Q(status__in=TAKING_PART)
        else:
            wanted = Q(status__in=TAKING_PART) & (has_flag() | has_decision())
        if chosen["flag"]:
            wanted &= has_flag(name=chosen["flag"])
        for name in ("sample", "interviewer"):
            if chosen.get(name):
                wanted &= Q(**{name: chosen[name]})
        left_out = is_left_out(self.study)
        kept = ~left_out & Q(status__in=TAKING_PART)
        standings = {"": Q(), "left_out": left_out, "kept": kept, "reviewed": has_decision()}
        return wanted & standings[chosen["standing"]]


@study_view(RESULT_READERS)
def respondent_list(request: HttpRequest, study: Study) -> HttpResponse:
    people, rehearsal = shown_people(study)
    attention = latest_attention(study, rehearsal)
    form = FilterForm(study, request.GET, robust=attention is not None)
    found = people.filter(form.wanted()) if form.is_valid() else people.none()
    # Only ids are sorted, and by id, so that nobody changes page while they answer.
    ids: Any = found.order_by("-pk").values_list("pk", flat=True)
    if attention and form.cleaned_data.get("attention"):
        doubtful = attention.doubtful()  # too many to send to the database
        ids = [pk for pk in ids if pk in doubtful]
    page = Paginator(ids, PER_PAGE).get_page(request.GET.get("page"))
    rows = people.filter(pk__in=list(page)).order_by("-pk").prefetch_related("flags")
    rows = rows.annotate(left_out=ExpressionWrapper(is_left_out(study), BooleanField()))
    rows = rows.select_related("sample", "interviewer", "decision")
    return study_page(
        request,
        study,
        "quality/review",
        400 if form.errors else 200,
        form=form,
        page=page,
        people=rows,
        lines=[(each, attention and attention.percent(each)) for each in rows],
        attention=attention,
        rehearsal=rehearsal,
        taking_part=TAKING_PART,
    )
