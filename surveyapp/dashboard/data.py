"""Downloads for analysis elsewhere: the de-identified export, and each fit's weights and draws."""

import zipfile
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import Any

from django.contrib import messages
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from estimation.errors import InputError
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.results.exporting import FORMATS, RESULTS, export_study, exported_fits, write_result
from surveyapp.results.models import Draws, Fit
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS


@study_view(RESULT_READERS)
def data(request: HttpRequest, study: Study) -> HttpResponse:
    fits = exported_fits(study).values()
    drawn = set(Draws.objects.filter(fit__in=fits).values_list("fit", flat=True))
    files = [(fit, name) for fit in fits for name in RESULTS if name != "draws" or fit.pk in drawn]
    simulated = any(fit.simulated for fit in fits)
    return study_page(
        request, study, "publish/data", formats=FORMATS, files=files, simulated=simulated
    )


@study_view(RESULT_READERS)
def everything(request: HttpRequest, study: Study, form: str) -> Any:
    if form not in FORMATS:
        raise Http404
    with TemporaryDirectory() as folder:
        try:
            export = export_study(study, Path(folder), form, de_identified=True)
        except InputError as error:
            messages.error(request, str(error).replace(f"{folder}/", ""))
            return redirect("admin:data", study.slug)
        file = TemporaryFile()  # noqa: SIM115  (the response closes it)
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for each in export.paths:
                archive.write(each, each.name)
            if export.notes:
                archive.writestr("NOTES.txt", "".join(f"{note}\n" for note in export.notes))
    return _download(file, study, export.simulated, f"{form}.zip")


@study_view(RESULT_READERS)
def result(request: HttpRequest, study: Study, fit_id: int, name: str, form: str) -> Any:
    fit = get_object_or_404(study.fits, pk=fit_id, status=Fit.Status.DONE)
    with TemporaryDirectory() as folder:
        written = Path(folder, f"result.{form}")
        if name not in RESULTS or form not in FORMATS or not write_result(fit, name, written):
            raise Http404
        file = BytesIO(written.read_bytes())
    return _download(file, study, fit.simulated, f"{fit.method}-{name}.{form}")


def _download(file: Any, study: Study, simulated: bool, ending: str) -> FileResponse:
    file.seek(0)
    name = f"{study.slug}-{'simulated-' if simulated else ''}{ending}"
    headers = {"Cache-Control": "private, no-store"}
    return FileResponse(file, as_attachment=True, filename=name, headers=headers)


urls = [
    path("", data, name="data"),
    path("<slug:form>.zip", everything, name="data_zip"),
    path("<int:fit_id>/<slug:name>.<slug:form>", result, name="data_file"),
]
