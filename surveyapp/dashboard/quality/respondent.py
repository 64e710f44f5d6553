"""One respondent's flags and answers, and the decision on them."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from surveyapp.dashboard.editing import PlainForm, saved
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.quality.answers import describe
from surveyapp.dashboard.quality.counts import TAKING_PART
from surveyapp.fieldwork import decisions
from surveyapp.fieldwork.models import Respondent, Source
from surveyapp.results.attention import latest_attention
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import FLAGS
from surveyapp.studies.roles import MANAGERS, RESULT_READERS, has_role

DONE = {"exclude": "Excluded.", "restore": "Kept.", "rules": "The rules decide again."}


class DecisionForm(PlainForm):
    action = forms.ChoiceField(choices=list(DONE.items()))
    reason = forms.CharField(
        required=False,
        max_length=decisions.MAX_REASON,
        widget=forms.Textarea(attrs={"rows": 2}),
        help_text="Needed to exclude. Analysts can read it, so leave out names and panel IDs.",
    )

    def apply(self, person: Respondent) -> None:
        action, reason = self.cleaned_data["action"], self.cleaned_data["reason"]
        if action == "exclude":
            decisions.exclude(person, reason)
        elif action == "restore":
            decisions.restore(person, reason)
        else:
            decisions.follow_rules(person)


@study_view(RESULT_READERS)
def detail(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    return _page(request, study, _find(study, pk), DecisionForm())


@require_POST
@study_view(MANAGERS)
def decide(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    person, form = _find(study, pk), DecisionForm(request.POST)
    if not saved(form, lambda: form.apply(person)):
        return _page(request, study, person, form, status=400)
    messages.success(request, f"{DONE[form.cleaned_data['action']]} The weights will be refitted.")
    return redirect("admin:quality_respondent", study.slug, pk)


def _find(study: Study, pk: int) -> Respondent:
    people = study.respondents.exclude(source=Source.PREVIEW)
    return get_object_or_404(people.select_related("sample", "interviewer", "decision"), pk=pk)


def _page(
    request: HttpRequest, study: Study, person: Respondent, form: forms.Form, status: int = 200
) -> HttpResponse:
    answers = person.answers.select_related("state", "second_state", "third_state")
    excluding = study.protocol.quality.exclude
    attention = latest_attention(study, person.source == Source.SIMULATED)
    return study_page(
        request,
        study,
        "quality/respondent",
        status,
        person=person,
        form=form,
        may_manage=has_role(request.user, study, MANAGERS),
        flags=[
            (FLAGS.get(flag.name, flag.name), flag.reason, flag.name in excluding)
            for flag in person.flags.order_by("name")
        ],
        left_out=study.respondents.filter(decisions.is_left_out(study), pk=person.pk).exists(),
        attention=attention,
        attentive=attention and attention.percent(person),
        taking_part=TAKING_PART,
        lines=[describe(answer) for answer in answers.order_by("position", "step")],
    )
