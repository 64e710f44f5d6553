"""De-identified answers: CSV streamed whole, and JSON in pages.

The first page takes a census. Its links carry the outcome and a place to go on from, so later
pages read only their own respondents, and new answers never shift a page.
"""

from typing import Any

from django.core import signing
from django.http import StreamingHttpResponse
from django.http.response import HttpResponseBase
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from estimation.answers.tables import COLUMNS
from estimation.text import quote
from surveyapp.api.endpoint import Endpoint, Shape
from surveyapp.api.errors import BadParameter
from surveyapp.api.schema import route
from surveyapp.results.census import take_census
from surveyapp.results.deidentifying import public_columns
from surveyapp.results.streaming import AnswerStream, Place
from surveyapp.studies.models import Study

START = (0, 0, 0)


class AnswerFilters(Shape):
    sample = serializers.CharField(required=False, help_text="A sample's slug.")
    version = serializers.CharField(required=False, help_text="A version's name.")
    state = serializers.CharField(required=False, help_text="A state's key, in any column.")
    page_size = serializers.IntegerField(min_value=1, max_value=5000, default=1000)
    cursor = serializers.CharField(required=False, help_text="As in `next` and `previous`.")


class AnswerPage(Shape):
    count = serializers.IntegerField(help_text="When the first page was asked for.")
    next = serializers.CharField(allow_null=True)
    previous = serializers.CharField(allow_null=True)
    simulated = serializers.BooleanField()
    results = serializers.ListField(child=serializers.DictField(), help_text="The CSV's rows.")


class AnswerList(Endpoint):
    @route("list_answers", AnswerPage, AnswerFilters)
    def get(self, request: Request, slug: str, kind: str) -> HttpResponseBase:
        """The answers that a fit would use. `kind` is pairs, phe, ratings, placements or eq5d."""
        study = self.find_study(slug)
        if kind not in COLUMNS:
            raise NotFound(f"The kinds of answer are {', '.join(COLUMNS)}.")
        filters = self.asked(AnswerFilters)
        size, cursor = filters.pop("page_size"), filters.pop("cursor", None)
        if "state" in filters and not study.states.filter(key=filters["state"]).exists():
            raise BadParameter(f"state: the study has no state {quote(filters['state'])}.")
        if self.as_csv:
            if cursor:
                raise BadParameter("cursor: CSV comes whole, not in pages.")
            return _csv(study, kind, filters)

        salt = repr(("answers", study.pk, kind, sorted(filters.items())))
        at = _read_cursor(cursor, salt) if cursor else _first_page(study, kind, filters)
        stream = AnswerStream(study, kind, at["columns"], True, filters)
        backward = at["backward"]
        rows = stream.beyond(tuple(at["edge"]), backward, at["simulated"], size + 1)
        more, rows = len(rows) > size, sorted(rows[:size], key=lambda row: row[0])

        def link(edge: Place, backward: bool) -> str:
            onward = signing.dumps(
                at | {"edge": edge, "backward": backward}, None, salt, compress=True
            )
            return replace_query_param(request.build_absolute_uri(), "cursor", onward)

        has_previous, has_next = (more, True) if backward else (bool(cursor), more)
        page = {
            "count": at["count"],
            "next": link(rows[-1][0], False) if rows and has_next else None,
            "previous": link(rows[0][0], True) if rows and has_previous else None,
            "simulated": at["simulated"],
            "results": [row for _, row in rows],
        }
        return Response(page, headers=_headers(at["simulated"]))


def _csv(study: Study, kind: str, filters: dict[str, str]) -> StreamingHttpResponse:
    census = take_census(study)
    stream = AnswerStream(study, kind, census.columns[kind], True, filters)
    name = f"{study.slug}-{'simulated-' if census.simulated else ''}{kind}.csv"
    headers = _headers(census.simulated) | {"Content-Disposition": f'attachment; filename="{name}"'}
    return StreamingHttpResponse(
        stream.csv(census.people), content_type="text/csv; charset=utf-8", headers=headers
    )


def _first_page(study: Study, kind: str, filters: dict[str, str]) -> dict[str, Any]:
    census = take_census(study)
    columns = public_columns(study, kind, census.columns[kind])
    count = census.counts.get(kind, 0)
    if filters:
        count = sum(
            map(len, AnswerStream(study, kind, columns, True, filters).parts(census.people))
        )
    about = {"count": count, "columns": columns, "simulated": census.simulated}
    return about | {"edge": START, "backward": False}


def _read_cursor(cursor: str, salt: str) -> dict[str, Any]:
    try:
        return dict(signing.loads(cursor, salt=salt))
    except signing.BadSignature:
        raise BadParameter("cursor: not one of this list's. Start without it.") from None


def _headers(simulated: bool) -> dict[str, str]:
    return {"Healthweights-Simulated": "true" if simulated else "false"}
