"""One state: its words, its figures and how they have moved."""

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from surveyapp.dashboard.chart import note_for, picture
from surveyapp.dashboard.pages import study_view
from surveyapp.dashboard.results import results_page, results_panel
from surveyapp.results.history import history
from surveyapp.results.models import Fit
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import SOURCE_LANGUAGE, Study
from surveyapp.studies.roles import RESULT_READERS


@study_view(RESULT_READERS)
def state_page(request: HttpRequest, study: Study, state_id: int) -> HttpResponse:
    state = get_object_or_404(study.states, pk=state_id)
    results = results_panel(study, request.GET.get("method"))
    fit, rows = results.fit, {row["state"]: row for row in results.rows}
    languages = {code: language.name for code, language in languages_of(study).items()}
    wordings = sorted(
        state.wordings.all(), key=lambda w: (w.language != SOURCE_LANGUAGE, w.language)
    )
    original = state.variant_of_id or state.pk
    family = study.states.filter(Q(pk=original) | Q(variant_of=original)).exclude(pk=state.pk)
    groups = fit.result.get("groups", []) if fit else []
    return results_page(
        request,
        study,
        "weights/state",
        results,
        state=state,
        row=rows.get(state.key),
        wordings=[(languages.get(each.language, each.language), each) for each in wordings],
        variants=[(each, rows.get(each.key)) for each in family],
        groups=[row for row in groups if row["state"] == state.key],
        history=history(fit, state.key) if fit else [],
    )


@study_view(RESULT_READERS)
def history_chart(request: HttpRequest, study: Study, fit_id: int, state_id: int) -> HttpResponse:
    state = get_object_or_404(study.states, pk=state_id)
    fit = get_object_or_404(study.fits.defer("result"), pk=fit_id, status=Fit.Status.DONE)
    points = history(fit, state.key)
    if not points:
        raise Http404("This state has had no weight yet.")

    def draw() -> bytes:
        from estimation.charts.history import weight_history
        from estimation.charts.style import svg

        labels = [f"{point.respondents:,}\n{point.at:%d %b %H:%M}" for point in points]
        figures = [(point.weight, point.lower, point.upper) for point in points]
        return svg(weight_history(labels, figures, note_for(fit.simulated))).encode()

    return picture(request, [points, fit.simulated], draw, f"{study.slug}-{state.pk}-history")
