"""Storing many answers at once. Building a model for each would take most of the time."""

import sqlite3
from collections.abc import Sequence
from itertools import chain
from typing import Any

from django.db import connection
from django.db.models import JSONField

from surveyapp.fieldwork.models import Answer, Respondent

ROWS_PER_STATEMENT = 500


def insert_answers(rows: Sequence[dict[str, Any]]) -> None:
    """Insert rows of plain values keyed by column, such as `state_id`; the rest take defaults."""
    fields = [field for field in Answer._meta.concrete_fields if not field.primary_key]
    defaults = {f.attname: f.get_db_prep_save(f.get_default(), connection) for f in fields}
    documents = [field for field in fields if isinstance(field, JSONField)]
    columns = ", ".join(connection.ops.quote_name(name) for name in defaults)
    slots = f"({', '.join(['%s'] * len(fields))})"

    def values(row: dict[str, Any]) -> Any:
        merged = defaults | row
        for field in documents:
            if row.get(field.attname) is not None:
                merged[field.attname] = field.get_db_prep_save(row[field.attname], connection)
        return merged.values()

    with connection.cursor() as cursor:
        size = ROWS_PER_STATEMENT
        if connection.vendor == "sqlite":  # Some builds allow a statement only 999 values.
            allowed = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
            size = min(size, allowed // len(fields))
        for start in range(0, len(rows), size):
            batch = rows[start : start + size]
            cursor.execute(
                f"INSERT INTO {Answer._meta.db_table} ({columns}) "
                f"VALUES {', '.join([slots] * len(batch))}",
                list(chain.from_iterable(map(values, batch))),
            )


def refresh_statistics() -> None:
    """Until PostgreSQL notices a bulk insert, it may plan joins on these tables very badly."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            tables = f"{Respondent._meta.db_table}, {Answer._meta.db_table}"
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {tables}")
