"""Lists: JSON comes in pages, and CSV whole, since a CSV cannot say that there is more."""

from collections.abc import Callable
from typing import Any

from django.core.paginator import EmptyPage, Paginator
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from surveyapp.api.endpoint import Endpoint, Shape
from surveyapp.api.formats import flattened


class Paging(Shape):
    page = serializers.IntegerField(min_value=1, max_value=10**9, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=200, default=50)


def page_of(item: type[serializers.Serializer[Any]]) -> type[Shape]:
    """The shape of a page, for the schema."""
    fields = {
        "count": serializers.IntegerField(),
        "next": serializers.CharField(allow_null=True),
        "previous": serializers.CharField(allow_null=True),
        "results": item(many=True),
    }
    return type(f"{item.__name__.removesuffix('Serializer')}Page", (Shape,), fields)


def listed(view: Endpoint, asked: dict[str, Any], rows: Any, shape: Callable[..., Any]) -> Response:
    """`rows`, less those that fail the filters, which are whatever else was asked."""
    filters = {name: value for name, value in asked.items() if name not in Paging().fields}
    rows = rows.filter(**filters) if filters else rows
    context = {"request": view.request}
    if view.as_csv:
        return Response(flattened(shape(rows, many=True, context=context).data, shape().fields))
    try:
        page = Paginator(rows, asked["page_size"]).page(asked["page"])
    except EmptyPage:
        raise NotFound("There is no such page.") from None

    def link(step: int) -> str:
        return replace_query_param(view.request.build_absolute_uri(), "page", page.number + step)

    return Response(
        {
            "count": page.paginator.count,
            "next": link(1) if page.has_next() else None,
            "previous": link(-1) if page.has_previous() else None,
            "results": shape(page.object_list, many=True, context=context).data,
        }
    )


def single(view: Endpoint, row: Any, shape: Callable[..., Any], status: int = 200) -> Response:
    data = shape(row, context={"request": view.request}).data
    return Response(flattened([data], data) if view.as_csv else data, status)
