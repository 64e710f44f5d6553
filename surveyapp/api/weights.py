"""A study's weights: its latest good fit, one asked for by number, or a release."""

from typing import Any

from django.http.response import HttpResponseBase
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from estimation.methods import METHODS
from surveyapp.api.endpoint import Endpoint, Shape, header_text
from surveyapp.api.errors import BadParameter
from surveyapp.api.fits import MAX_ID, find_fit, finished, fit_headers, no_weights
from surveyapp.api.releases import find_release
from surveyapp.api.schema import route
from surveyapp.api.shapes import Provenance, Weight, sentences
from surveyapp.results.latest import latest_fit, latest_setback
from surveyapp.results.models import Fit
from surveyapp.studies.models import Study


class Which(Shape):
    method = serializers.ChoiceField(list(METHODS), required=False)
    fit = serializers.IntegerField(min_value=1, max_value=MAX_ID, required=False)
    release = serializers.CharField(max_length=40, required=False)


class Citation(Shape):
    version = serializers.CharField()
    citation = serializers.CharField()
    input_hash = serializers.CharField()


class WeightsBody(Shape):
    method = serializers.CharField()
    weights = Weight(many=True)
    diagnostics = serializers.DictField()
    warnings = sentences()
    groups = Weight(many=True, required=False)
    provenance = Provenance()
    release = Citation(required=False)


class Weights(Endpoint):
    permission_classes = [AllowAny]

    @route("get_weights", WeightsBody, Which, tagged=True)
    def get(self, request: Request, slug: str) -> HttpResponseBase:
        """The latest good fit, unless `fit` or `release` names one. Only a published release
        needs no token."""
        asked, setback = self.asked(Which), ""
        cited: dict[str, Any] = {}  # a release's own result, and how to cite it
        if "release" in asked:
            release = find_release(self, slug, asked["release"])
            fit, cited = release.fit, release.result | {"release": Citation(release).data}
        elif "fit" in asked:
            fit = finished(find_fit(self.find_study(slug), asked["fit"]))
        else:
            fit, setback = _latest(self.find_study(slug), asked.get("method"))
        if asked.get("method", fit.method) != fit.method or asked.get("fit", fit.pk) != fit.pk:
            raise BadParameter(f"The parameters disagree: fit {fit.pk} used method {fit.method}.")

        def respond() -> Response:
            headers = fit_headers(fit, "weights" if self.as_csv else "")
            headers |= {"Healthweights-Warning": header_text(setback)} if setback else {}
            if self.as_csv:
                return Response(fit.weights_table(), headers=headers)
            warnings = ([setback] if setback else []) + fit.result["warnings"]
            body = fit.result | {"warnings": warnings, "provenance": fit.provenance()} | cited
            return Response(body, headers=headers)

        return self.tagged([fit.pk, fit.finished_at, setback, cited.get("release")], respond)


def _latest(study: Study, method: str | None) -> tuple[Fit, str]:
    """The latest good fit, and a warning if a later one went wrong."""
    methods = study.protocol.analysis.methods
    method = method or methods[0]
    if method not in methods:  # A dropped method's last fit is never brought up to date.
        raise NotFound(f"This study is fitted by {', '.join(methods)}, not {method}.", "no_fit")
    fit = latest_fit(study, method)
    setback = latest_setback(study, method)
    if fit is not None:
        if setback is None:
            return fit, ""
        return fit, f"These weights are from fit {fit.pk}. {no_weights(setback).detail}"
    if setback is not None:
        raise no_weights(setback)
    raise NotFound("This study has no fit yet. One is made after answers arrive.", "no_fit")
