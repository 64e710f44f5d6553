"""The Sample size tab: how many respondents this study needs, by simulation."""

from dataclasses import replace

import pandas as pd
from django import forms
from django.core import signing
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import path

from estimation.planning.sizing import DEFAULT_CARELESS, DEFAULT_WIDTH, MAX_CARELESS, Plan
from estimation.result import plain
from surveyapp.dashboard.chart import picture
from surveyapp.dashboard.editing import PlainForm, saved
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.fieldwork.planning import plan_study
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS, RESULT_READERS, has_role
from surveyapp.studies.states import state_infos

CHARTED = ["design", "respondents", "width_90"]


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
        request,
        study,
        "plan",
        form=form,
        plan=plain(plans[0]),
        answers=plans[0].answers(),
        points=_points(plans[0]),
        may_manage=has_role(request.user, study, MANAGERS),
    )


def _plan(study: Study, careless: int, target_width: float) -> Plan:
    retired = set(study.states.filter(retired=True).values_list("key", flat=True))
    asked = (state for state in state_infos(study) if state.key not in retired)
    states = [replace(s, variant_of="") if s.variant_of in retired else s for s in asked]
    return plan_study(study.protocol, states, careless / 100, target_width)


def _points(plan: Plan) -> str:
    """The chart's address carries its points, so that no process has to simulate again."""
    if plan.rows["width_90"].isna().all():
        return ""
    return signing.dumps([plan.rows[CHARTED].to_dict("list"), plan.target_width], salt=__name__)


@study_view(RESULT_READERS)
def chart(request: HttpRequest, study: Study) -> HttpResponse:
    try:
        rows, target = signing.loads(request.GET.get("points", ""), salt=__name__)
    except signing.BadSignature as error:
        raise Http404("This is not the address of a plan's chart.") from error

    def draw() -> bytes:
        from estimation.charts.plan import widths_by_size
        from estimation.charts.style import svg

        return svg(widths_by_size(pd.DataFrame(rows), target)).encode()

    return picture(request, [rows, target], draw, f"{study.slug}-sample-size")


urls = [path("", sample_size, name="plan"), path("chart.svg", chart, name="plan_chart")]
