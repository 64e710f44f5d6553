"""The Sample size tab: how many respondents this study needs, by simulation."""

import base64
from dataclasses import replace

from django import forms
from django.http import HttpRequest, HttpResponse
from django.urls import path

from estimation.planning.sizing import DEFAULT_CARELESS, DEFAULT_WIDTH, MAX_CARELESS, Plan
from estimation.result import plain
from surveyapp.dashboard.editing import PlainForm, saved
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.fieldwork.planning import plan_study
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS
from surveyapp.studies.states import state_infos


class PlanForm(PlainForm):
    careless = forms.IntegerField(
        label="Careless respondents (%)",
        min_value=0,
        max_value=round(100 * MAX_CARELESS),
        initial=round(100 * DEFAULT_CARELESS),
        help_text="Those who click at random. 20 gives the European study's retest agreement.",
    )
    target_width = forms.FloatField(
        min_value=0.001,
        max_value=1,
        help_text="How narrow a weight's 95% interval should be. 0.05 is 0.20 to 0.25.",
    )


@study_view(RESULT_READERS)
def sample_size(request: HttpRequest, study: Study) -> HttpResponse:
    width = study.protocol.analysis.target_width or DEFAULT_WIDTH
    form = PlanForm(request.POST or None, initial={"target_width": width})
    plans: list[Plan] = []
    if not saved(form, lambda: plans.append(_plan(study, **form.cleaned_data))):
        return study_page(request, study, "plan", form=form)
    return study_page(
        request, study, "plan", form=form, plan=plain(plans[0]), chart=_chart(plans[0])
    )


def _plan(study: Study, careless: int, target_width: float) -> Plan:
    retired = set(study.states.filter(retired=True).values_list("key", flat=True))
    asked = (state for state in state_infos(study) if state.key not in retired)
    states = [replace(s, variant_of="") if s.variant_of in retired else s for s in asked]
    return plan_study(study.protocol, states, careless / 100, target_width)


def _chart(plan: Plan) -> str:
    """It goes in the page itself, as an address of its own would need the simulation again."""
    from estimation.charts.plan import widths_by_size
    from estimation.charts.style import svg

    if plan.rows["width_90"].isna().all():
        return ""
    return base64.b64encode(svg(widths_by_size(plan.rows, plan.target_width)).encode()).decode()


urls = [path("", sample_size, name="plan")]
