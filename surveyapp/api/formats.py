"""JSON and CSV, chosen by ?format= or the Accept header."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer

from estimation.answers.writing import csv_text
from surveyapp.api.errors import BadParameter


class CsvRenderer(BaseRenderer):
    """Renders a DataFrame."""

    media_type = "text/csv"
    format = "csv"

    def render(self, data: Any, *args: Any, **kwargs: Any) -> bytes:
        return csv_text(data).encode()


class ZipRenderer(BaseRenderer):
    """Only for negotiation: a view sends the bytes itself."""

    media_type = "application/zip"
    format = "zip"


def flattened(rows: Iterable[dict[str, Any]], headings: Iterable[str]) -> pd.DataFrame:
    """Nested objects become dotted columns, and lists JSON. `headings` are for no rows at all."""
    flat = [dict(_cells(row)) for row in rows]
    return pd.DataFrame(flat, columns=None if flat else list(headings), dtype=object)


def _cells(row: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in row.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{name}.")
        else:
            yield prefix + name, json.dumps(value) if isinstance(value, list) else value


class Negotiation(DefaultContentNegotiation):
    def select_renderer(
        self, request: Any, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        """?format= wins over Accept, which many clients set without being asked."""
        formats = {renderer.format: renderer for renderer in renderers}
        wanted = request.query_params.get("format")
        if wanted is None and len(formats) == 1:
            wanted = next(iter(formats))
        if wanted is None:
            return super().select_renderer(request, list(formats.values()), format_suffix)
        if wanted not in formats:
            raise BadParameter(f"format must be {' or '.join(map(str, formats))} on this route.")
        return formats[wanted], formats[wanted].media_type
