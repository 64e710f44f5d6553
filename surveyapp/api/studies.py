"""The studies that a token's owner is a member of."""

from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from rest_framework import generics, serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request

from surveyapp.fieldwork.counts import fieldwork_counts
from surveyapp.studies.models import Study


def find_study(request: Request, slug: str) -> Study:
    study = Study.objects.visible_to(request.user).filter(slug=slug).first()
    if study is None:
        raise NotFound("There is no such study among those that this token reaches.")
    return study


class StudySerializer(serializers.ModelSerializer[Study]):
    protocol = serializers.CharField(source="protocol.name")
    methods = serializers.ListField(source="protocol.analysis.methods")
    states = serializers.SerializerMethodField()
    wording_notes = serializers.ListField()
    fieldwork = serializers.SerializerMethodField()
    samples = serializers.SerializerMethodField()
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

    def get_fieldwork(self, study: Study) -> dict[str, Any]:
        return asdict(fieldwork_counts(study))

    def get_samples(self, study: Study) -> list[dict[str, Any]]:
        return [
            {
                "slug": sample.slug,
                "name": sample.name,
                "status": sample.status,
                "target": sample.recruitment.target,
                "fieldwork": asdict(fieldwork_counts(study, sample)),
            }
            for sample in study.samples.all()
        ]

    def get_url(self, study: Study) -> str:
        return self._link("api:study", study)

    def get_weights_url(self, study: Study) -> str:
        return self._link("api:weights", study)

    def _link(self, route: str, study: Study) -> str:
        return self.context["request"].build_absolute_uri(reverse(route, args=[study.slug]))


class StudyList(generics.ListAPIView[Study]):
    serializer_class = StudySerializer

    def get_queryset(self) -> QuerySet[Study]:
        return Study.objects.visible_to(self.request.user)


class StudyDetail(generics.RetrieveAPIView[Study]):
    serializer_class = StudySerializer

    def get_object(self) -> Study:
        return find_study(self.request, self.kwargs["slug"])
