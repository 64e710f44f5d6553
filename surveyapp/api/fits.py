"""A study's fits, asking for one, and a fit's draws."""

from typing import Any

from django.http.response import HttpResponseBase
from django.urls import reverse
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from estimation.methods import METHODS
from estimation.result import plain
from surveyapp.api.endpoint import Endpoint, Shape
from surveyapp.api.formats import flattened
from surveyapp.api.pagination import Paging, listed, page_of, single
from surveyapp.api.schema import route
from surveyapp.api.shapes import Provenance
from surveyapp.results.models import Fit
from surveyapp.results.refit import ask_for_refit
from surveyapp.studies.models import Study

MAX_ID = 2**63 - 1


class FitSerializer(Shape):
    id = serializers.IntegerField()
    method = serializers.CharField()
    status = serializers.CharField(help_text=", ".join(Fit.Status.values))
    progress = serializers.FloatField()
    message = serializers.CharField(allow_blank=True)
    created_at = serializers.DateTimeField()
    provenance = Provenance()
    url = serializers.SerializerMethodField()
    weights_url = serializers.SerializerMethodField()
    draws_url = serializers.SerializerMethodField()

    def get_url(self, fit: Fit) -> str:
        return self._link("api:fit", fit.study.slug, fit.pk)

    def get_weights_url(self, fit: Fit) -> str:
        return f"{self._link('api:weights', fit.study.slug)}?fit={fit.pk}"

    def get_draws_url(self, fit: Fit) -> str:
        return self._link("api:draws", fit.study.slug, fit.pk)

    def _link(self, name: str, *arguments: Any) -> str:
        return self.context["request"].build_absolute_uri(reverse(name, args=arguments))


class FitFilters(Paging):
    method = serializers.ChoiceField(list(METHODS), required=False)
    status = serializers.ChoiceField(Fit.Status.values, required=False)


class Pending(Shape):
    results = FitSerializer(many=True)


class DrawsBody(Shape):
    fit = serializers.IntegerField()
    quantity = serializers.CharField(help_text="weight, or score for method scores")
    simulated = serializers.BooleanField()
    draws = serializers.ListField(child=serializers.DictField(), help_text="state, draw_0, ...")


class FitList(Endpoint):
    @route("list_fits", page_of(FitSerializer), FitFilters)
    def get(self, request: Request, slug: str) -> Response:
        """Newest first. Old fits are thinned out unless they have been released."""
        fits = self.find_study(slug).fits.defer("result", "account", "answer_ids")
        return listed(self, self.asked(FitFilters), fits, FitSerializer)

    @route("ask_for_fits", Pending, body=Shape, status=202)
    def post(self, request: Request, slug: str) -> Response:
        """Queue a fit by each of the study's methods. Follow each at its `url`."""
        study = self.find_study(slug)
        self.posted(Shape)
        fits = FitSerializer(ask_for_refit(study), many=True, context={"request": request}).data
        return Response(flattened(fits, ()) if self.as_csv else {"results": fits}, 202)


class FitDetail(Endpoint):
    @route("get_fit", FitSerializer, tagged=True)
    def get(self, request: Request, slug: str, id: int) -> HttpResponseBase:
        self.asked()
        fit = find_fit(self.find_study(slug), id)
        identity = [fit.status, fit.progress, fit.provenance()]
        return self.tagged(identity, lambda: single(self, fit, FitSerializer))


class FitDraws(Endpoint):
    @route("get_draws", DrawsBody, tagged=True)
    def get(self, request: Request, slug: str, id: int) -> HttpResponseBase:
        """A row per state: `state`, then `draw_0` to `draw_999`. A column is one replicate."""
        self.asked()
        return draws_response(self, finished(find_fit(self.find_study(slug), id)))


def draws_response(view: Endpoint, fit: Fit) -> HttpResponseBase:
    def respond() -> Response:
        table = fit.draws_table()
        if table is None:
            raise NotFound(f"Fit {fit.pk} has no intervals, and so no draws.", "no_draws")
        if view.as_csv:
            return Response(table.reset_index(), headers=fit_headers(fit, f"{fit.quantity}-draws"))
        about = {"fit": fit.pk, "quantity": fit.quantity, "simulated": fit.simulated}
        return Response(about | {"draws": plain(table.reset_index())}, headers=fit_headers(fit))

    return view.tagged([fit.pk, fit.finished_at], respond)


def fit_headers(fit: Fit, file: str = "") -> dict[str, str]:
    headers = {
        "Healthweights-Fit": str(fit.pk),
        "Healthweights-Simulated": "true" if fit.simulated else "false",
    }
    if file:
        name = f"{fit.study.slug}-{'simulated-' if fit.simulated else ''}{file}-{fit.pk}.csv"
        headers["Content-Disposition"] = f'attachment; filename="{name}"'
    return headers


def find_fit(study: Study, number: int) -> Fit:
    fit = study.fits.filter(pk=number).first()
    if fit is None:
        raise NotFound("This study has no such fit. Old ones are thinned out unless released.")
    return fit


def finished(fit: Fit) -> Fit:
    if fit.status != Fit.Status.DONE:
        raise no_weights(fit)
    return fit


def no_weights(fit: Fit) -> NotFound:
    if fit.status == Fit.Status.TOO_FEW:
        return NotFound(f"Fit {fit.pk} gave no weights. {fit.message}", "too_few_answers")
    if fit.status == Fit.Status.FAILED:
        return NotFound(f"Fit {fit.pk} failed: {fit.message}", "fit_failed")
    return NotFound(f"Fit {fit.pk} has not finished.", "no_fit")
