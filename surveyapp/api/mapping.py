"""Utilities as weights, by the published curve."""

from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from estimation.errors import InputError
from surveyapp.api.errors import BadParameter
from surveyapp.api.formats import CsvRenderer

PARAMETERS = ("utility", "reference", "format")
MAX_UTILITIES = 500


class Map(APIView):
    renderer_classes = [JSONRenderer, CsvRenderer]

    def get(self, request: Request) -> Response:
        from estimation.eq5d.mapping import CAVEAT, DEFAULT_MAP_REFERENCE, map_utilities

        asked = request.query_params
        for name, values in asked.lists():
            if name not in PARAMETERS:
                raise BadParameter(f"{name[:40]!r} is not one of {', '.join(PARAMETERS)}.")
            if len(values) > 1 and name != "utility":
                raise BadParameter(f"{name} is given more than once.")
        texts = [text for value in asked.getlist("utility") for text in value.split(",")]
        if not 1 <= len(texts) <= MAX_UTILITIES:
            raise BadParameter(f"Give 1 to {MAX_UTILITIES} utilities, as in ?utility=0.8,0.45.")
        try:
            mapped = map_utilities(texts, asked.get("reference", DEFAULT_MAP_REFERENCE))
        except InputError as error:
            raise BadParameter(str(error)) from None
        as_csv = isinstance(request.accepted_renderer, CsvRenderer)
        body = mapped.weights if as_csv else mapped.as_json()
        return Response(body, headers={"Healthweights-Warning": CAVEAT})
