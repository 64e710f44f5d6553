"""One table of answers, a few respondents at a time. No transaction spans two parts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from estimation.answers import cells
from estimation.answers.writing import csv_text
from surveyapp.results import census
from surveyapp.results.answers import read_part
from surveyapp.results.deidentifying import disguised, public_columns
from surveyapp.results.flags import current_flags
from surveyapp.results.mappings import MAPPINGS, STATE
from surveyapp.studies.models import Study

Place = tuple[int, int, int]  # of an answer in its table: respondent, position, step
PEOPLE_FOR_A_PAGE = 200


@dataclass(frozen=True)
class AnswerStream:
    study: Study
    kind: str
    all_columns: list[str]  # from a census
    de_identified: bool
    filters: Mapping[str, str] = field(default_factory=dict)  # sample, version, state

    @property
    def columns(self) -> list[str]:
        if self.de_identified:
            return public_columns(self.study, self.kind, self.all_columns)
        return self.all_columns

    def parts(self, people: np.ndarray) -> Iterator[pd.DataFrame]:
        for ids in census.batches(people):
            if len(part := self._part(ids)):
                yield part

    def csv(self, people: np.ndarray) -> Iterator[str]:
        yield csv_text(pd.DataFrame(columns=self.columns))
        for part in self.parts(people):
            yield csv_text(part, header=False)

    def beyond(
        self, edge: Place, backward: bool, simulated: bool, wanted: int
    ) -> list[tuple[Place, dict[str, Any]]]:
        """The rows next to a place, nearest first, reading only as far as needed."""
        rows: list[tuple[Place, dict[str, Any]]] = []
        everyone = self.study.respondents.order_by("-pk" if backward else "pk")
        side, start = ("pk__lte" if backward else "pk__gte"), edge[0]
        while len(rows) < wanted:
            nearest = everyone.filter(**{side: start}).values_list("pk", flat=True)
            if not (ids := list(nearest[:PEOPLE_FOR_A_PAGE])):
                break
            start = ids[-1] + (-1 if backward else 1)
            kept = census.who_counts(self.study, census.of_source(ids, simulated)).kept
            part = self._part(kept.tolist())
            for person, row in zip(*_records(part, backward), strict=True):
                place = (person, row["position"], row["step"])
                if place < edge if backward else place > edge:
                    rows.append((place, row))
        return rows[:wanted]

    def _part(self, ids: list[int]) -> pd.DataFrame:
        table = read_part(self.study, self.kind, ids, current_flags(self.study, ids))
        if table.empty:
            return table
        blank = cells.constant("", len(table))
        columns = {name: table[name].array if name in table else blank for name in self.columns}
        table = pd.DataFrame(columns, index=table.index)
        if self.de_identified:
            table = disguised(self.study, table)
        states = [name for name, place in MAPPINGS[self.kind].items() if place.dtype == STATE]
        for name, value in self.filters.items():
            table = table[table[states if name == "state" else [name]].isin([value]).any(axis=1)]
        return table


def _records(part: pd.DataFrame, backward: bool) -> tuple[list[int], list[dict[str, Any]]]:
    part = part.iloc[::-1] if backward else part
    return part.index.tolist(), part.astype(object).where(part.notna(), None).to_dict("records")
