"""Utilities as weights, by the published curve."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from estimation.eq5d.mapping import CAVEAT, DEFAULT_MAP_REFERENCE, map_utilities
from surveyapp.api.endpoint import Endpoint, Shape
from surveyapp.api.errors import BadParameter
from surveyapp.api.schema import route
from surveyapp.api.shapes import number, sentences, text

MAX_UTILITIES = 500
HOW = f"Give 1 to {MAX_UTILITIES} utilities, as in ?utility=0.8,0.45."


class Utilities(Shape):
    utility = serializers.ListField(
        child=serializers.CharField(), help_text=HOW, error_messages={"required": HOW}
    )
    reference = serializers.CharField(default=DEFAULT_MAP_REFERENCE, help_text="Or gbd2010.")


class Mapped(Shape):
    utility = number()
    weight = number()
    note = text()


class MapBody(Shape):
    reference = serializers.CharField()
    weights = Mapped(many=True)
    warnings = sentences()


class Map(Endpoint):
    @route("map_utilities", MapBody, Utilities)
    def get(self, request: Request) -> Response:
        """EQ-5D utilities as weights, by the curve of Maertens de Noordhout 2017."""
        asked = self.asked(Utilities)
        texts = [part for value in asked["utility"] for part in value.split(",")]
        if len(texts) > MAX_UTILITIES:
            raise BadParameter(HOW)
        mapped = map_utilities(texts, asked["reference"])
        body = mapped.weights if self.as_csv else mapped.as_json()
        return Response(body, headers={"Healthweights-Warning": CAVEAT})
