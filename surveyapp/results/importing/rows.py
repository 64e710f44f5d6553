"""A file's table as the columns of `Answer`: the mappings in reverse."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from django.db.models import Max

from estimation.answers import cells
from estimation.answers.tables import COLUMNS, ORDER_UNKNOWN
from surveyapp.fieldwork.models import Source
from surveyapp.results.importing.files import Batch
from surveyapp.results.mappings import DETAIL, MAPPINGS
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import FLAGS

# The largest values that these columns of an export can hold.
_LIMITS = {"position": 10**6, "step": 30_000, "seconds": 10**9}
_EXPORTED_SOURCES = {Source.SURVEY.value, Source.IMPORTED.value, Source.SIMULATED.value}
_NEVER_PERSONAL = ("file", ORDER_UNKNOWN)


def extra_columns(batch: Batch) -> tuple[dict[str, pd.Categorical], dict[str, np.ndarray]]:
    """The file's further columns: as text, and those that `Answer` has a number for.

    A column that has one of our names but another meaning is kept as NAME_in_file.
    """
    texts, numbers = {}, {}
    for name in batch.table.columns.drop(list(COLUMNS[batch.kind])):
        values = batch.table[name].array
        if name == "flags" and _are_our_flags(values):
            continue  # the answers are judged afresh, by this study's settings
        if name in _LIMITS and (parsed := _numbers(name, values)) is not None:
            numbers[name] = parsed
        elif name != "source" or not set(cells.distinct(values)) <= _EXPORTED_SOURCES:
            texts[f"{name}_in_file" if name in (*_LIMITS, "source", "flags") else name] = values
    return texts, numbers


def _are_our_flags(values: pd.Categorical) -> bool:
    return {name for text in cells.distinct(values) for name in text.split(";")} <= {"", *FLAGS}


def personal_columns(batch: Batch, texts: dict[str, pd.Categorical]) -> list[str]:
    """The columns that are the same throughout each person's rows, and so are stored once."""
    who = batch.table["respondent"].array.codes
    _, first, inverse = np.unique(who, return_index=True, return_inverse=True)
    return [
        name
        for name, values in texts.items()
        if name in batch.table
        and name not in _NEVER_PERSONAL
        and (values.codes == values.codes[first[inverse]]).all()
    ]


def stored_columns(batch: Batch) -> pd.DataFrame:
    """What was asked and answered, under the names of the fields and of the keys in `detail`."""
    columns: dict[str, Any] = {}
    for name, place in MAPPINGS[batch.kind].items():
        values = batch.table[name]
        if place.digit is not None:
            columns[place.field] = columns.get(place.field, "") + values.astype(str)
        else:
            columns[name if place.field == DETAIL else place.field] = values
    return pd.DataFrame(columns)


def usual_details(kind: str) -> dict[str, Any]:
    return {name: place.usual for name, place in MAPPINGS[kind].items() if place.field == DETAIL}


class Overlap(NamedTuple):
    stored: np.ndarray  # for each row, whether the study has it
    unmatched: set[int]  # people with stored answers of this kind that the rows lack


def overlap(study: Study, kind: str, rows: pd.DataFrame) -> Overlap:
    """Each stored answer cancels one row, so a person may give the same answer twice."""
    usual = usual_details(kind)
    fields = [name for name in rows if name not in usual]
    answers = study.answers.filter(kind=kind).values_list(*fields, DETAIL)
    left = Counter(
        (*values, *((detail or {}).get(name, value) for name, value in usual.items()))
        for *values, detail in answers.iterator(chunk_size=10_000)
    )
    stored = np.zeros(len(rows), dtype=bool)
    for index, row in enumerate(rows[[*fields, *usual]].itertuples(index=False, name=None)):
        if left.get(row):
            left[row] -= 1
            stored[index] = True
    person = fields.index("respondent_id")
    return Overlap(stored, {row[person] for row, count in left.items() if count})


def places_are_free(study: Study, rows: pd.DataFrame) -> bool:
    """Whether the file's own positions can stand: one answer to each person, position and step."""
    fields = ["respondent_id", "position", "step"]
    places = set(rows[fields].itertuples(index=False, name=None))
    taken = study.answers.values_list(*fields).iterator(chunk_size=10_000)
    return len(places) == len(rows) and places.isdisjoint(taken)


def next_positions(study: Study, people: pd.Series) -> pd.Series:
    """Number each person's rows in order, after the answers that they already have."""
    last = dict(study.answers.values_list("respondent_id").annotate(last=Max("position")))
    return people.map(last).fillna(0).astype(int) + people.groupby(people).cumcount() + 1


def _numbers(name: str, values: pd.Categorical) -> np.ndarray | None:
    texts = values.categories
    numbers = np.asarray(pd.to_numeric(texts, errors="coerce"), dtype=float)
    valid = (numbers >= 0) & (numbers <= _LIMITS[name])
    if name == "seconds":
        return numbers[values.codes] if (valid | (texts == "")).all() else None
    if not valid.all() or (numbers < 1).any() or (numbers % 1).any():
        return None
    return numbers.astype(int)[values.codes]
