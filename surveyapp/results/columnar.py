"""Many rows from the database as columns, without a Python object per cell kept in memory."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection
from django.db.models import QuerySet

from estimation.answers import cells
from surveyapp.results.mappings import TEXT

CHUNK_ROWS = 5_000


def fetch_columns(rows: QuerySet[Any], dtypes: Mapping[str, str]) -> dict[str, Any]:
    """An array per field, in no set order. TEXT, and JSON as its text, become categoricals."""
    pieces: dict[str, list[np.ndarray]] = {name: [] for name in dtypes}
    texts: dict[str, dict[str, int]] = {name: {} for name in dtypes if dtypes[name] == TEXT}
    for chunk in _chunks(rows.order_by().values_list(*dtypes)):
        for name, values in zip(dtypes, chunk.T, strict=True):
            encoded = _encode(values, texts[name]) if name in texts else values.astype(dtypes[name])
            pieces[name].append(encoded)
    columns = {}
    for name, dtype in dtypes.items():
        values = np.concatenate(pieces.pop(name) or [np.empty(0, int if name in texts else dtype)])
        columns[name] = cells.from_codes(values, list(texts[name])) if name in texts else values
    return columns


def expand_json(documents: pd.Categorical) -> dict[str, pd.Series]:
    """A column of text per key of these JSON objects, missing where an object lacks the key."""
    parsed = [json.loads(text or "{}") or {} for text in cells.distinct(documents)]
    columns = {}
    for name in sorted({name for document in parsed for name in document}):
        texts = pd.Categorical([_text(document.get(name)) for document in parsed])
        columns[name] = pd.Series(texts.take(documents.codes))
    return columns


def _chunks(rows: QuerySet[Any]) -> Iterator[np.ndarray]:
    # On PostgreSQL this cursor is on the server: an ordinary one would fetch every row at once.
    with connection.chunked_cursor() as cursor:
        cursor.execute(*rows.query.sql_with_params())
        while chunk := cursor.fetchmany(CHUNK_ROWS):
            yield np.array(chunk, dtype=object)


def _encode(values: np.ndarray, numbers: dict[str, int]) -> np.ndarray:
    codes, distinct = pd.factorize(values)
    texts = [*distinct, ""] if (codes < 0).any() else distinct  # NULL's code is -1
    return np.array([numbers.setdefault(text, len(numbers)) for text in texts], np.int32)[codes]


def _text(value: Any) -> str | None:
    if isinstance(value, list):
        return ";".join(map(str, value))
    return value if value is None or isinstance(value, str) else json.dumps(value)
