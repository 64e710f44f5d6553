"""The published weights that ship with the package."""

from django.http.response import HttpResponseBase
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from estimation.published import REFERENCES, published_reference
from estimation.result import plain
from surveyapp.api.endpoint import Endpoint, Shape
from surveyapp.api.pagination import Paging, listed, page_of
from surveyapp.api.schema import route
from surveyapp.api.shapes import Interval


class Reference(Shape):
    name = serializers.CharField()
    citation = serializers.CharField()


class ReferenceBody(Reference):
    weights = Interval(many=True)


class ReferenceList(Endpoint):
    @route("list_references", page_of(Reference), Paging)
    def get(self, request: Request) -> Response:
        rows = [{"name": name, "citation": citation} for name, citation in REFERENCES.items()]
        return listed(self, self.asked(Paging), rows, Reference)


class ReferenceDetail(Endpoint):
    @route("get_reference", ReferenceBody, tagged=True)
    def get(self, request: Request, name: str) -> HttpResponseBase:
        self.asked()
        if name not in REFERENCES:
            raise NotFound(f"The references are {', '.join(REFERENCES)}.")
        table = published_reference(name).table[["weight", "lower", "upper"]].reset_index()
        body = {"name": name, "citation": REFERENCES[name], "weights": plain(table)}
        return self.tagged(body, lambda: Response(table if self.as_csv else body))
