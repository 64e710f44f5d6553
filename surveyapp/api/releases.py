"""Frozen, citable fits. A published one is all that the API gives without a token."""

from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response

from estimation.errors import InputError
from surveyapp.api.endpoint import Endpoint, Shape
from surveyapp.api.errors import Refused
from surveyapp.api.fits import MAX_ID, DrawsBody, draws_response, find_fit
from surveyapp.api.formats import ZipRenderer, flattened
from surveyapp.api.pagination import Paging, listed, page_of, single
from surveyapp.api.schema import route
from surveyapp.api.shapes import Provenance
from surveyapp.results import releases
from surveyapp.results.models import Release
from surveyapp.results.weight_sets import visible_releases
from surveyapp.studies.roles import MANAGERS, OWNERS


class ReleaseSerializer(Shape):
    version = serializers.CharField()
    title = serializers.CharField()
    authors = serializers.CharField(allow_blank=True)
    note = serializers.CharField(allow_blank=True)
    citation = serializers.CharField()
    access = serializers.CharField(help_text=", ".join(Release.Access.values))
    input_hash = serializers.CharField()
    command = serializers.CharField()
    created_at = serializers.DateTimeField()
    provenance = Provenance(source="fit.provenance")
    url = serializers.SerializerMethodField()
    weights_url = serializers.SerializerMethodField()
    draws_url = serializers.SerializerMethodField()
    states_url = serializers.SerializerMethodField()
    bundle_url = serializers.SerializerMethodField()

    def get_url(self, release: Release) -> str:
        path = reverse("api:release", args=[release.study.slug, release.version])
        return self.context["request"].build_absolute_uri(path)

    def get_weights_url(self, release: Release) -> str:
        path = f"{reverse('api:weights', args=[release.study.slug])}?release={release.version}"
        return self.context["request"].build_absolute_uri(path)

    def get_draws_url(self, release: Release) -> str:
        return f"{self.get_url(release)}draws/"

    def get_states_url(self, release: Release) -> str:
        return f"{self.get_url(release)}states/"

    def get_bundle_url(self, release: Release) -> str:
        return f"{self.get_url(release)}bundle/"


class ReleaseFilters(Paging):
    access = serializers.ChoiceField(Release.Access.values, required=False)


class NewRelease(Shape):
    fit = serializers.IntegerField(min_value=1, max_value=MAX_ID)
    version = serializers.RegexField(
        f"^{releases.VERSION}$", error_messages={"invalid": releases.VERSION_RULE}
    )
    authors = serializers.CharField(max_length=releases.MAX_AUTHORS, allow_blank=True, default="")
    note = serializers.CharField(max_length=releases.MAX_NOTE, allow_blank=True, default="")


class Access(Shape):
    access = serializers.ChoiceField(Release.Access.values)


class StatesBody(Shape):
    states = serializers.ListField(child=serializers.DictField())


class Public(Endpoint):
    permission_classes = [AllowAny]


class ReleaseList(Public):
    @route("list_releases", page_of(ReleaseSerializer), ReleaseFilters)
    def get(self, request: Request, slug: str) -> Response:
        """Newest first. Outside the study's team, the published ones."""
        visible = visible_releases(request.user).filter(study__slug=slug)
        if not visible.exists():
            self.find_study(slug)
        rows = visible.select_related("study", "fit__study").defer(
            "fit__result", "result", "states"
        )
        return listed(self, self.asked(ReleaseFilters), rows, ReleaseSerializer)

    @route("make_release", ReleaseSerializer, body=NewRelease, status=201)
    def post(self, request: Request, slug: str) -> Response:
        """For owners and coordinators. It is the team's alone until an owner publishes it."""
        study = self.find_study(slug, MANAGERS)
        posted = self.posted(NewRelease)
        try:
            release = releases.release_fit(find_fit(study, posted.pop("fit")), **posted)
        except InputError as error:
            raise Refused(str(error)) from None
        return single(self, release, ReleaseSerializer, 201)


class ReleaseDetail(Public):
    @route("get_release", ReleaseSerializer)
    def get(self, request: Request, slug: str, version: str) -> Response:
        self.asked()
        return single(self, find_release(self, slug, version), ReleaseSerializer)

    @route("publish_release", ReleaseSerializer, body=Access)
    def patch(self, request: Request, slug: str, version: str) -> Response:
        """For owners: who may see it. Nothing else about a release can change."""
        self.find_study(slug, OWNERS)
        release = find_release(self, slug, version)
        releases.set_access(release, **self.posted(Access))
        return single(self, release, ReleaseSerializer)


class ReleaseDraws(Public):
    @route("get_release_draws", DrawsBody, tagged=True)
    def get(self, request: Request, slug: str, version: str) -> HttpResponseBase:
        self.asked()
        return draws_response(self, find_release(self, slug, version).fit)


class ReleaseStates(Public):
    @route("get_release_states", StatesBody)
    def get(self, request: Request, slug: str, version: str) -> Response:
        """The states and their wording, as they were when released."""
        self.asked()
        states = find_release(self, slug, version).states
        return Response(flattened(states, ()) if self.as_csv else {"states": states})


class ReleaseBundle(Public):
    renderer_classes = [ZipRenderer]

    @route("get_release_bundle", OpenApiTypes.BINARY, media_type=ZipRenderer.media_type)
    def get(self, request: Request, slug: str, version: str) -> HttpResponse:
        """A zip of the de-identified answers and the command that gives the same numbers."""
        self.asked()
        release = find_release(self, slug, version)
        if release.access != Release.Access.ALL:
            self.find_study(slug)
        return bundle_response(release)


def bundle_response(release: Release) -> HttpResponse:
    name = f"{release.study.slug}-{release.version}-bundle.zip"
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return HttpResponse(bytes(release.bundle.archive), ZipRenderer.media_type, headers=headers)


def find_release(view: Endpoint, slug: str, version: str) -> Release:
    visible = visible_releases(view.request.user).filter(study__slug=slug)
    release = visible.filter(version=version).first()
    if release is None:
        view.find_study(slug)  # so that an outsider learns nothing of what exists
        raise NotFound("This study has no such release.")
    return release
