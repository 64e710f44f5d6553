"""The OpenAPI schema, and a page to browse it that loads nothing from another host."""

from collections.abc import Callable
from typing import Any, TypeVar

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer2
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from drf_spectacular.views import SpectacularAPIView
from rest_framework import serializers
from rest_framework.renderers import JSONRenderer

from surveyapp.api.endpoint import Shape

Handler = TypeVar("Handler", bound=Callable[..., Any])
FAILURES = (400, 401, 403, 404, 406, 429)


class Error(Shape):
    detail = serializers.CharField(help_text="A sentence, whose wording may change.")
    code = serializers.CharField(help_text="A stable name.")


def route(
    name: str,
    gives: Any,
    query: type[Shape] | None = None,
    body: type[Shape] | None = None,
    status: int = 200,
    tagged: bool = False,
    media_type: str = "application/json",
) -> Callable[[Handler], Handler]:
    """Describe a handler in the schema. Its docstring is the description."""
    failures = (*FAILURES, 409, 415) if body else FAILURES
    responses: dict[Any, Any] = {(status, media_type): gives}
    responses |= {(status, "text/csv"): OpenApiTypes.STR} if "json" in media_type else {}
    responses |= {304: None} if tagged else {}
    responses |= {(failure, "application/json"): Error for failure in failures}
    return extend_schema(
        operation_id=name,
        summary=name.replace("_", " ").capitalize(),
        parameters=[query] if query else [],
        request=body,
        responses=responses,
    )


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "surveyapp.api.tokens.KeyAuthentication"
    name = "token"
    priority = 1

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        how = "The word Token, a space, and your key."
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": how}


class Schema(SpectacularAPIView):
    renderer_classes = [JSONRenderer, OpenApiJsonRenderer, OpenApiYamlRenderer2]


@require_safe
def browser(request: HttpRequest) -> HttpResponse:
    return render(request, "api_browser.html")
