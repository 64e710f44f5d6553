"""What a paper needs: the methods paragraph, the tables, the figures, and a report of all."""

import mimetypes
from pathlib import Path
from tempfile import TemporaryDirectory

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils.http import content_disposition_header

from estimation.answers.writing import write_table
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.results.models import Fit
from surveyapp.results.report import cautions, report_fits, study_report
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS


@study_view(RESULT_READERS)
def publish(request: HttpRequest, study: Study) -> HttpResponse:
    fits = report_fits(study)
    if not fits:
        return study_page(request, study, "publish/report")
    # These load matplotlib, which takes a second.
    from estimation.report.contents import charts
    from surveyapp.results.paper_methods import methods_paragraph
    from surveyapp.results.paper_tables import respondents_table, weights_tables

    fit = _chosen(request, fits)[0]
    return study_page(
        request,
        study,
        "publish/report",
        fit=fit,
        fits=fits,
        cautions=cautions(study, fits),
        paragraph=methods_paragraph(fit),
        tables={"respondents": [respondents_table(fit)], "weights": weights_tables(fit)},
        figures=charts(fit.result, dict(study.states.values_list("key", "name"))).values(),
    )


@study_view(RESULT_READERS)
def download(request: HttpRequest, study: Study) -> HttpResponse:
    fits = report_fits(study)
    if not fits:
        messages.error(request, "There is no report yet, because no fit has succeeded.")
        return redirect("admin:study", study.slug)
    return _file(study_report(study, _chosen(request, fits)), f"{study.slug}-report.html")


@study_view(RESULT_READERS)
def table(request: HttpRequest, study: Study, fit_id: int, name: str, form: str) -> HttpResponse:
    from surveyapp.results.paper_tables import FRAMES, table_frame

    fit = get_object_or_404(study.fits, pk=fit_id, status=Fit.Status.DONE)
    if name not in FRAMES or form not in ("csv", "xlsx"):
        raise Http404
    with TemporaryDirectory() as folder:
        file = Path(folder, f"{study.slug}-{fit.method}-{name}.{form}")
        write_table(table_frame(fit, name), file)
        return _file(file.read_bytes(), file.name)


def _chosen(request: HttpRequest, fits: list[Fit]) -> list[Fit]:
    """With the method that was asked for first."""
    return sorted(fits, key=lambda fit: fit.method != request.GET.get("method"))


def _file(content: str | bytes, name: str) -> HttpResponse:
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    response = HttpResponse(content, f"{kind}; charset=utf-8" if "text/" in kind else kind)
    response["Content-Disposition"] = str(content_disposition_header(True, name))
    response["Cache-Control"] = "private, no-store"
    return response


urls = [
    path("", publish, name="publish"),
    path("report/", download, name="report"),
    path("<int:fit_id>/<slug:name>.<slug:form>", table, name="paper_table"),
]
