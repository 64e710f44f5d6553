"""Any two fits, releases or references, state by state."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from estimation.differences import compare_weights
from estimation.result import plain
from surveyapp.api.endpoint import Endpoint, Shape, header_text
from surveyapp.api.schema import route
from surveyapp.api.shapes import number, sentences, weights_name
from surveyapp.results.weight_sets import cautions_about, find_weights


class Two(Shape):
    a = weights_name()
    b = weights_name()


class Difference(Shape):
    state = serializers.CharField()
    weight_a = number()
    lower_a = number()
    upper_a = number()
    weight_b = number()
    lower_b = number()
    upper_b = number()
    difference = number()
    overlap = serializers.BooleanField(allow_null=True)


class Comparison(Two):
    rows = Difference(many=True)
    shared = serializers.IntegerField()
    pearson = number()
    spearman = number()
    mean_difference = number()
    mean_absolute_difference = number()
    apart = serializers.IntegerField()
    warnings = sentences()


class Compare(Endpoint):
    @route("compare_weights", Comparison, Two)
    def get(self, request: Request) -> Response:
        """A difference is b less a. The largest comes first."""
        asked = self.asked(Two)
        a, b = (find_weights(request.user, asked[side]) for side in "ab")
        found, warnings = compare_weights(a.table, b.table), cautions_about(a, b)
        if not found.shared:
            warnings.append("No state has a weight in both. Method scores gives no weights.")
        headers = {"Healthweights-Warning": header_text(" ".join(warnings))} if warnings else {}
        body = {"a": a.name, "b": b.name, **plain(found), "warnings": warnings}
        return Response(found.rows if self.as_csv else body, headers=headers)
