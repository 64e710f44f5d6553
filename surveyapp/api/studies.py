"""The studies that a token's owner is a member of."""

from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from surveyapp.api.endpoint import Endpoint, Shape
from surveyapp.api.pagination import Paging, listed, page_of, single
from surveyapp.api.schema import route
from surveyapp.fieldwork.progress.counts import fieldwork_counts
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.roles import MEMBERS


class Fieldwork(Shape):
    invited = serializers.IntegerField()
    started = serializers.IntegerField()
    in_progress = serializers.IntegerField()
    dropped_out = serializers.IntegerField()
    screened_out = serializers.IntegerField()
    quota_full = serializers.IntegerField()
    poor_quality = serializers.IntegerField()
    withdrawn = serializers.IntegerField()
    completed = serializers.IntegerField()
    no_consent = serializers.IntegerField()
    response_rate = serializers.FloatField(allow_null=True)
    versions = serializers.DictField(child=serializers.IntegerField())
    answers = serializers.IntegerField()
    imported = serializers.IntegerField()
    simulated = serializers.IntegerField()


class SampleSerializer(Shape):
    slug = serializers.CharField()
    name = serializers.CharField()
    status = serializers.CharField()
    target = serializers.IntegerField(source="recruitment.target", allow_null=True)
    fieldwork = serializers.SerializerMethodField()

    @extend_schema_field(Fieldwork)
    def get_fieldwork(self, sample: Sample) -> Any:
        return Fieldwork(fieldwork_counts(sample.study, sample)).data


class StudySerializer(serializers.ModelSerializer[Study]):
    protocol = serializers.CharField(source="protocol.name")
    methods = serializers.ListField(source="protocol.analysis.methods")
    states = serializers.SerializerMethodField()
    wording_notes = serializers.ListField()
    fieldwork = serializers.SerializerMethodField()
    samples = SampleSerializer(many=True)
    url = serializers.SerializerMethodField()
    weights_url = serializers.SerializerMethodField()

    class Meta:
        model = Study
        fields = [
            *("slug", "title", "status", "protocol", "methods", "states", "wording_notes"),
            *("fieldwork", "samples", "created_at", "opened_at", "closed_at"),
            *("url", "weights_url"),
        ]

    def get_states(self, study: Study) -> int:
        return study.states.filter(retired=False).count()

    @extend_schema_field(Fieldwork)
    def get_fieldwork(self, study: Study) -> Any:
        return Fieldwork(fieldwork_counts(study)).data

    def get_url(self, study: Study) -> str:
        return self._link("api:study", study)

    def get_weights_url(self, study: Study) -> str:
        return self._link("api:weights", study)

    def _link(self, name: str, study: Study) -> str:
        return self.context["request"].build_absolute_uri(reverse(name, args=[study.slug]))


class StudyFilters(Paging):
    status = serializers.ChoiceField(Study.Status.values, required=False)


class StudyList(Endpoint):
    @route("list_studies", page_of(StudySerializer), StudyFilters)
    def get(self, request: Request) -> Response:
        """The studies that the token's owner is a member of, with fieldwork counts."""
        studies = Study.objects.visible_to(request.user)
        return listed(self, self.asked(StudyFilters), studies, StudySerializer)


class StudyDetail(Endpoint):
    @route("get_study", StudySerializer)
    def get(self, request: Request, slug: str) -> Response:
        self.asked()
        return single(self, self.find_study(slug, MEMBERS), StudySerializer)
