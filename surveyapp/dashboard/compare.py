"""The Compare tab: any two fits, releases or references, state by state."""

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import path

from estimation.differences import Differences, compare_weights
from estimation.errors import InputError
from estimation.published import REFERENCES
from estimation.result import plain
from surveyapp.dashboard.chart import note_for, picture
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.results.models import Fit, Release
from surveyapp.results.weight_sets import (
    WeightSet,
    cautions_about,
    find_weights,
    name_of_reference,
    readable_studies,
)
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS

MARKED = 8


@study_view(RESULT_READERS)
def compare(request: HttpRequest, study: Study) -> HttpResponse:
    context = {"choices": _choices(request, study)}
    try:
        a, b, found = _compared(request, study)
    except InputError as error:
        problem = str(error) if request.GET else ""
        return study_page(request, study, "compare", 200, problem=problem, **context)
    names = dict(study.states.values_list("key", "name"))
    figures = plain(found)
    rows = [row | {"name": names.get(row["state"], row["state"])} for row in figures["rows"]]
    return study_page(
        request,
        study,
        "compare",
        200,
        sides={"a": a.name, "b": b.name},
        found=figures,
        rows=[row for row in rows if row["difference"] is not None],
        cautions=cautions_about(a, b),
        **context,
    )


@study_view(RESULT_READERS)
def chart(request: HttpRequest, study: Study) -> HttpResponse:
    try:
        a, b, found = _compared(request, study)
    except InputError as error:
        raise Http404(str(error)) from error
    names = dict(study.states.values_list("key", "name"))

    def draw() -> bytes:
        from estimation.charts.scatter import agreement
        from estimation.charts.style import svg

        points = found.rows.rename(columns={"weight_a": "x", "weight_b": "y"})
        points["name"] = [names.get(key, key) for key in points["state"]]
        titles = (" ".join([each.name, note_for(each.simulated).lower()]) for each in (a, b))
        moved = points[points["difference"].abs() > 0].head(MARKED)
        return svg(agreement(points, next(titles), next(titles), moved)).encode()

    return picture(request, [a.name, b.name, plain(found.rows), names], draw, "comparison")


def _compared(request: HttpRequest, study: Study) -> tuple[WeightSet, WeightSet, Differences]:
    latest = study.fits.filter(status=Fit.Status.DONE, method=study.protocol.analysis.methods[0])
    newest = f"{study.slug}/fits/{latest.values_list('id', flat=True).first() or 0}"
    reference = name_of_reference(request.user, study.protocol.analysis.reference)
    a = find_weights(request.user, request.GET.get("a", reference))
    b = find_weights(request.user, request.GET.get("b", newest))
    return a, b, compare_weights(a.table, b.table)


def _choices(request: HttpRequest, study: Study) -> dict[str, dict[str, str]]:
    fits = study.fits.filter(status=Fit.Status.DONE).defer("result", "account", "answer_ids")
    releases = Release.objects.filter(study__in=readable_studies(request.user))
    return {
        "Fits": {f"{study.slug}/fits/{fit.pk}": fit.label for fit in fits},
        "Releases": {
            f"{slug}/releases/{version}": f"{title}, version {version}"
            for slug, version, title in releases.values_list("study__slug", "version", "title")
        },
        "Published references": {name_of_reference(request.user, r): r for r in REFERENCES},
    }


urls = [path("", compare, name="compare"), path("chart/", chart, name="compare_chart")]
