"""SQL without the ORM's query builder, for the few statements that every respondent's page makes.

Building a query, planning it and the trip to the server each take longer than running it. Use the
ORM everywhere else.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from django.db import DEFAULT_DB_ALIAS, connections, transaction
from django.db.backends.utils import CursorWrapper
from django.db.models import Model

M = TypeVar("M", bound=Model)
_calls: WeakKeyDictionary[Any, dict[str, str]] = WeakKeyDictionary()  # by connection and SQL


def select(sql: str, *parameters: Any) -> list[Any]:
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(_planned(cursor, sql), parameters)
        return cursor.fetchall()


def locking(sql: str) -> str:
    can = connections[DEFAULT_DB_ALIAS].features.has_select_for_update
    return f"{sql} FOR UPDATE" if can else sql


@cache
def columns(model: type[Model]) -> str:
    """All of them, in the order that `load` expects."""
    return ", ".join(f'{model._meta.db_table}."{field.column}"' for field in _fields(model))


def load(model: type[M], row: Sequence[Any]) -> M:
    """An instance from a row that begins with its `columns`."""
    connection, own = connections[DEFAULT_DB_ALIAS], list(row[: len(_fields(model))])
    for place, column, convert in _converters(model):
        own[place] = convert(own[place], column, connection)
    return model.from_db(DEFAULT_DB_ALIAS, [], own)


def find(model: type[M], **equal: Any) -> M | None:
    """The one row that meets the conditions, if any."""
    keys, values = _stored(model, equal)
    sql = f"SELECT {columns(model)} FROM {model._meta.db_table} WHERE {_pairs(keys, ' AND ')}"
    return next((load(model, row) for row in select(sql, *values)), None)


def update(
    model: type[Model], changes: Mapping[str, Any], adding: Model | None = None, **equal: Any
) -> bool:
    """Whether the row met the conditions. If so, `adding` is inserted with it, all or nothing."""
    (names, new), (keys, old) = _stored(model, changes), _stored(model, equal)
    sql = f"UPDATE {model._meta.db_table} SET {_pairs(names, ', ')} WHERE {_pairs(keys, ' AND ')}"
    if adding is None:
        return _execute(sql, new + old)
    own = {
        f.attname: getattr(adding, f.attname) for f in _fields(type(adding)) if not f.primary_key
    }
    names, values = _stored(type(adding), own)
    slots = ", ".join(["%s"] * len(names))
    insert = f"INSERT INTO {adding._meta.db_table} ({', '.join(names)}) SELECT {slots}"
    if connections[DEFAULT_DB_ALIAS].vendor == "postgresql":  # one trip in place of four
        return _execute(f"WITH met AS ({sql} RETURNING 1) {insert} FROM met", new + old + values)
    with transaction.atomic():
        return _execute(sql, new + old) and _execute(insert, values)


def _pairs(names: list[str], joint: str) -> str:
    return joint.join(f"{name} = %s" for name in names)


def _execute(sql: str, parameters: list[Any]) -> bool:
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(_planned(cursor, sql), parameters)
        return bool(cursor.rowcount)


def _planned(cursor: CursorWrapper, sql: str) -> str:
    """On PostgreSQL, a call of the statement as this connection has prepared it."""
    if cursor.db.vendor != "postgresql":
        return sql  # Python keeps SQLite's statements by itself.
    calls = _calls.setdefault(cursor.db.connection, {})
    if sql not in calls:
        name, count = f"direct_{len(calls)}", sql.count("%s")
        cursor.execute(f"PREPARE {name} AS {sql % tuple(f'${n + 1}' for n in range(count))}")
        calls[sql] = f"EXECUTE {name} ({', '.join(['%s'] * count)})"
    return calls[sql]


def _stored(model: type[Model], values: Mapping[str, Any]) -> tuple[list[str], list[Any]]:
    connection, names, parameters = connections[DEFAULT_DB_ALIAS], [], []
    for name, value in values.items():
        field: Any = model._meta.get_field(name)
        names.append(f'"{field.column}"')
        plain = value.pk if isinstance(value, Model) else value
        parameters.append(field.get_db_prep_save(plain, connection))
    return names, parameters


def _fields(model: type[Model]) -> Sequence[Any]:
    return model._meta.concrete_fields


@cache
def _converters(model: type[Model]) -> list[tuple[int, Any, Any]]:
    connection = connections[DEFAULT_DB_ALIAS]
    every = (field.get_col(model._meta.db_table) for field in _fields(model))
    return [
        (place, column, convert)
        for place, column in enumerate(every)
        for convert in connection.ops.get_db_converters(column)
        + column.get_db_converters(connection)
    ]
