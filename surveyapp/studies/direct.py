"""SQL without the ORM's query builder, for the few statements that every respondent's page makes.

Building a query takes several times as long as running it. Use the ORM everywhere else.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import Model


def select(sql: str, *parameters: Any) -> list[Any]:
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(sql, parameters)
        return cursor.fetchall()


def locking(sql: str) -> str:
    can = connections[DEFAULT_DB_ALIAS].features.has_select_for_update
    return f"{sql} FOR UPDATE" if can else sql


@cache
def columns(model: type[Model]) -> str:
    """All of them, in the order that `load` expects."""
    return ", ".join(f'{model._meta.db_table}."{field.column}"' for field in _fields(model))


def load(row: Sequence[Any], *models: type[Model]) -> list[Any]:
    """An instance of each model, from a row of their `columns`."""
    connection, values, loaded = connections[DEFAULT_DB_ALIAS], iter(row), []
    for model in models:
        own = [next(values) for _ in _fields(model)]
        for place, column, convert in _converters(model):
            own[place] = convert(own[place], column, connection)
        loaded.append(model.from_db(DEFAULT_DB_ALIAS, [], own))
    return loaded


def insert(row: Model) -> None:
    """The instance does not learn its id."""
    values = {f.attname: getattr(row, f.attname) for f in _fields(type(row)) if not f.primary_key}
    names, parameters = _prepared(type(row), values)
    slots = ", ".join(["%s"] * len(names))
    _execute(f"INSERT INTO {row._meta.db_table} ({', '.join(names)}) VALUES ({slots})", parameters)


def update(model: type[Model], changes: Mapping[str, Any], **equal: Any) -> int:
    """Returns how many rows met the conditions."""
    (names, new), (keys, old) = _prepared(model, changes), _prepared(model, equal)
    setting, where = (
        joint.join(f"{name} = %s" for name in own)
        for joint, own in ((", ", names), (" AND ", keys))
    )
    return _execute(f"UPDATE {model._meta.db_table} SET {setting} WHERE {where}", new + old)


def _execute(sql: str, parameters: list[Any]) -> int:
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(sql, parameters)
        return int(cursor.rowcount)


def _prepared(model: type[Model], values: Mapping[str, Any]) -> tuple[list[str], list[Any]]:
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
