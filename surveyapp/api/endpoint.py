"""What every route shares: strict parameters, JSON or CSV, and who may read a study."""

import hashlib
import json
import re
from collections.abc import Callable, Collection
from contextlib import ExitStack
from typing import Any

from django.http.response import HttpResponseBase
from django.utils.cache import get_conditional_response
from rest_framework import serializers
from rest_framework.exceptions import NotAuthenticated, NotFound, PermissionDenied
from rest_framework.parsers import JSONParser
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from estimation.version import __version__
from surveyapp.api.errors import BadParameter
from surveyapp.api.formats import CsvRenderer
from surveyapp.studies.audit import acting_as
from surveyapp.studies.models import Study
from surveyapp.studies.roles import RESULT_READERS, has_role

MAX_HEADER_LENGTH = 1000  # proxies refuse long headers


class Shape(serializers.Serializer[Any]):
    """Unknown names are refused: a mistyped ?fit= would return other weights without a word."""

    def to_internal_value(self, data: Any) -> Any:
        for name in data if isinstance(data, dict) else ():
            if name not in self.fields:
                known = ", ".join(self.fields) or "this route's, which has none"
                raise serializers.ValidationError({name[:40]: [f"Not one of {known}."]})
        return super().to_internal_value(data)


class Endpoint(APIView):
    renderer_classes = [JSONRenderer, CsvRenderer]
    parser_classes = [JSONParser]

    def asked(self, shape: type[Shape] = Shape) -> dict[str, Any]:
        """The query's parameters, checked."""
        given: dict[str, Any] = {}
        for name, values in self.request.query_params.lists():
            many = isinstance(shape().fields.get(name), serializers.ListField)
            if len(values) > 1 and not many:
                raise BadParameter(f"{name[:40]} is given more than once.")
            given[name] = values if many else values[0]
        given.pop("format", None)
        return _checked(shape, given)

    def posted(self, shape: type[Shape]) -> dict[str, Any]:
        self.asked()
        return _checked(shape, self.request.data)

    @property
    def as_csv(self) -> bool:
        return isinstance(self.request.accepted_renderer, CsvRenderer)

    def find_study(self, slug: str, roles: Collection[str] = RESULT_READERS) -> Study:
        user = self.request.user
        if not user.is_authenticated:
            raise NotAuthenticated
        study = Study.objects.visible_to(user).filter(slug=slug).first()
        if study is None:
            raise NotFound("There is no such study among those that this token reaches.")
        if not has_role(user, study, roles):
            raise PermissionDenied("Your role in this study does not allow this.")
        return study

    def tagged(self, identity: Any, respond: Callable[[], Response]) -> HttpResponseBase:
        """304 if the client has it already. `identity` must cover all that the body depends on."""
        key = json.dumps([__version__, self.request.path, self.as_csv, identity], default=str)
        etag = f'"{hashlib.sha256(key.encode()).hexdigest()[:32]}"'
        response = get_conditional_response(self.request, etag)
        if response is None or response.status_code != 304:
            response = respond()
        response["ETag"] = etag
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self._acting.enter_context(acting_as(request.user))

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with ExitStack() as self._acting:  # who acts is known only once the token is read
            return super().dispatch(request, *args, **kwargs)

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        # No shared cache may keep an answer, or outlive a revoked token.
        response["Cache-Control"] = "private, no-cache"
        return super().finalize_response(request, response, *args, **kwargs)


def header_text(text: str) -> str:
    return re.sub(r"[^ -~]", "?", text)[:MAX_HEADER_LENGTH]


def _checked(shape: type[Shape], data: Any) -> dict[str, Any]:
    reader = shape(data=data)
    if not reader.is_valid():
        raise BadParameter(_first_problem(reader.errors))
    return dict(reader.validated_data)


def _first_problem(errors: Any) -> str:
    if isinstance(errors, str):
        return errors
    places = errors.items() if isinstance(errors, dict) else enumerate(errors)
    place, inner = next((place, inner) for place, inner in places if inner)
    if isinstance(inner, str) or place == "non_field_errors":
        return _first_problem(inner)
    name = f"item {place + 1}" if isinstance(place, int) else place
    return f"{name}: {_first_problem(inner)}"
