"""JSON and CSV, chosen by ?format= or the Accept header."""

from collections.abc import Iterable
from typing import Any

from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer

from surveyapp.api.errors import BadParameter


class CsvRenderer(BaseRenderer):
    """Renders a DataFrame."""

    media_type = "text/csv"
    format = "csv"

    def render(self, data: Any, *args: Any, **kwargs: Any) -> bytes:
        from estimation.answers.writing import csv_text

        return csv_text(data).encode()


class Negotiation(DefaultContentNegotiation):
    def select_renderer(
        self, request: Any, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        """?format= wins over Accept, which many clients set without being asked."""
        formats = {renderer.format: renderer for renderer in renderers}
        wanted = request.query_params.get("format")
        if wanted is None:
            return super().select_renderer(request, list(formats.values()), format_suffix)
        if wanted not in formats:
            raise BadParameter(f"format must be {' or '.join(map(str, formats))} on this route.")
        return formats[wanted], formats[wanted].media_type
