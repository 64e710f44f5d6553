"""Years lived with disability, by any weights that the caller may read."""

from typing import Any

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from estimation import yld
from estimation.result import plain
from surveyapp.api.endpoint import Endpoint, Shape, header_text
from surveyapp.api.errors import BadParameter
from surveyapp.api.schema import route
from surveyapp.api.shapes import Interval, number, sentences, text, weights_name
from surveyapp.results.weight_sets import cautions_about, find_weights

MAX_ROWS = 10_000


class Amount(serializers.FloatField):
    def __init__(self, help_text: str) -> None:
        super().__init__(required=False, allow_null=True, help_text=help_text)

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool):  # true would count as one case
            self.fail("invalid")
        return super().to_internal_value(data)


class Cases(Shape):
    state = serializers.CharField(
        max_length=yld.MAX_STATE_LENGTH, help_text="A key, or several joined by + (%2B in a query)."
    )
    label = serializers.CharField(  # type: ignore[assignment]
        max_length=yld.MAX_LABEL_LENGTH, required=False, allow_blank=True, allow_null=True
    )
    prevalence = Amount("People living in the state. Or give incidence and duration.")
    incidence = Amount("New cases.")
    duration = Amount("Years that a case lasts.")


class OneRow(Cases):
    weights = weights_name()


class ManyRows(Shape):
    weights = weights_name()
    rows = serializers.ListField(child=Cases(), max_length=MAX_ROWS)

    def to_internal_value(self, data: Any) -> Any:
        # The field would check every row before it counted them.
        rows = data.get("rows") if isinstance(data, dict) else None
        if isinstance(rows, list) and len(rows) > MAX_ROWS:
            raise BadParameter(f"rows: give at most {MAX_ROWS:,}, or use `healthweights yld`.")
        return super().to_internal_value(data)


class Years(Shape):
    yld = number()
    yld_lower = number()
    yld_upper = number()
    note = text()


class BurdenRow(Interval, Years):
    label = text()  # type: ignore[assignment]
    prevalence = number()
    incidence = number()
    duration = number()


class Burden(Shape):
    weights = serializers.CharField()
    rows = BurdenRow(many=True)
    total = Years()
    warnings = sentences()


class Yld(Endpoint):
    @route("get_yld", Burden, OneRow)
    def get(self, request: Request) -> Response:
        """Years lived with disability for one state, or one combination of states."""
        row = self.asked(OneRow)
        return self._respond(row.pop("weights"), [row])

    @route("calculate_yld", Burden, body=ManyRows)
    def post(self, request: Request) -> Response:
        """Years lived with disability by row, and in total. CSV ends with the total's row."""
        posted = self.posted(ManyRows)
        return self._respond(posted["weights"], posted["rows"])

    def _respond(self, name: str, rows: list[dict[str, Any]]) -> Response:
        found = find_weights(self.request.user, name)
        if found.fit and found.fit.method == "scores":
            raise BadParameter(yld.NOT_WEIGHTS)
        cases = [yld.Cases(label=row.pop("label", None) or "", **row) for row in rows]
        draws = found.fit.draws_table() if found.fit else None
        burden = yld.years_lived_with_disability(cases, found.table, draws)
        warnings = [*cautions_about(found), *burden.warnings]
        headers = {"Healthweights-Warning": header_text(" ".join(warnings))}
        if self.as_csv:
            return Response(burden.table(), headers=headers)
        body = {"weights": found.name, **plain(burden), "warnings": warnings}
        return Response(body, headers=headers)
