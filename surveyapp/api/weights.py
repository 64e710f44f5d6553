"""A study's weights: its latest good fit, or one asked for by number."""

import re

from rest_framework.exceptions import NotFound, PermissionDenied
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from surveyapp.api.errors import BadParameter
from surveyapp.api.formats import CsvRenderer
from surveyapp.api.studies import find_study
from surveyapp.results.latest import latest_fit, latest_setback
from surveyapp.results.models import Fit
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS, has_role

PARAMETERS = ("method", "fit", "release", "format")
MAX_HEADER_LENGTH = 1000  # proxies refuse long headers


class Weights(APIView):
    renderer_classes = [JSONRenderer, CsvRenderer]

    def get(self, request: Request, slug: str) -> Response:
        study = find_study(request, slug)
        if not has_role(request.user, study, RESULT_READERS):
            raise PermissionDenied("Your role in this study does not give access to its results.")

        asked = _parameters(request)
        if "release" in asked:
            raise NotFound("This study has no such release.")
        if "fit" in asked:
            fit, setback = _numbered(study, asked["fit"], asked.get("method")), ""
        else:
            fit, setback = _latest(study, asked.get("method"))

        headers = {
            "Healthweights-Fit": str(fit.pk),
            "Healthweights-Simulated": "true" if fit.simulated else "false",
        }
        if setback:
            headers["Healthweights-Warning"] = re.sub(r"[^ -~]", "?", setback)[:MAX_HEADER_LENGTH]
        if isinstance(request.accepted_renderer, CsvRenderer):
            name = f"{slug}-{'simulated-' if fit.simulated else ''}weights-{fit.pk}.csv"
            headers["Content-Disposition"] = f'attachment; filename="{name}"'
            return Response(fit.weights_table(), headers=headers)
        warnings = ([setback] if setback else []) + fit.result["warnings"]
        body = fit.result | {"warnings": warnings, "provenance": fit.provenance()}
        return Response(body, headers=headers)


def _parameters(request: Request) -> dict[str, str]:
    """Strict, because a mistyped ?fit= would otherwise return other weights without a word."""
    for name, values in request.query_params.lists():
        if name not in PARAMETERS:
            raise BadParameter(f"{name[:40]!r} is not one of {', '.join(PARAMETERS)}.")
        if len(values) > 1:
            raise BadParameter(f"{name} is given more than once.")
    asked = {name: request.query_params[name] for name in request.query_params}
    if "method" in asked:
        from estimation.methods import METHODS

        if asked["method"] not in METHODS:
            raise BadParameter(f"method must be one of {', '.join(METHODS)}.")
    return asked


def _numbered(study: Study, number: str, method: str | None) -> Fit:
    if not re.fullmatch(r"[0-9]{1,18}", number):
        raise BadParameter("fit must be a fit's number, as given in provenance.")
    fit = study.fits.filter(pk=number).first()
    if fit is None:
        raise NotFound(f"This study has no fit {number}.")
    if method not in (None, fit.method):
        raise BadParameter(f"Fit {number} used the method {fit.method}, not {method}.")
    if fit.status != Fit.Status.DONE:
        raise _no_weights(fit)
    return fit


def _latest(study: Study, method: str | None) -> tuple[Fit, str]:
    """The latest good fit, and a warning if a later one went wrong."""
    methods = study.protocol.analysis.methods
    method = method or methods[0]
    fit = latest_fit(study, method)
    setback = latest_setback(study, method)
    if fit is not None:
        if setback is None:
            return fit, ""
        return fit, f"These weights are from fit {fit.pk}. {_no_weights(setback).detail}"
    if setback is not None:
        raise _no_weights(setback)
    if method not in methods:
        raise NotFound(f"This study is fitted by {', '.join(methods)}, not {method}.", "no_fit")
    raise NotFound("This study has no fit yet. One is made after answers arrive.", "no_fit")


def _no_weights(fit: Fit) -> NotFound:
    if fit.status == Fit.Status.TOO_FEW:
        return NotFound(f"Fit {fit.pk} gave no weights. {fit.message}", "too_few_answers")
    if fit.status == Fit.Status.FAILED:
        return NotFound(f"Fit {fit.pk} failed: {fit.message}", "fit_failed")
    return NotFound(f"Fit {fit.pk} has not finished.", "no_fit")
