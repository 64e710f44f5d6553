"""Moving everything from a SQLite file into an empty PostgreSQL database, all or nothing."""

import io
import os
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.recorder import MigrationRecorder

from estimation.errors import InputError
from surveyapp import environment
from surveyapp.hosting import database
from surveyapp.hosting.backups import snapshot

BATCH_CHARACTERS = 1 << 20
MIGRATIONS = "django_migrations"
# A site that nobody has used has rows in these.
SELF_FILLING = {MIGRATIONS, "auth_permission", "django_content_type", "results_heartbeat"}
_COPY_ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"})


def move(file: Path) -> dict[str, int]:
    """Returns the rows moved, by table. The file's data stay as they are."""
    if connection.vendor != "postgresql":
        raise InputError("Set DATABASE_URL to the PostgreSQL database that is to take the data.")
    _require_empty()  # before migrating, which must not touch a site that is in use
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, environment.DATABASE_FILE)
        snapshot(file, copy)
        database.migrate()
        _bring_up_to_date(copy)
        with closing(sqlite3.connect(copy)) as source:
            try:
                return _transfer(source)
            except (DataError, IntegrityError) as error:
                reason = " ".join(str(error).split())
                raise InputError(f"Nothing was moved. PostgreSQL refused: {reason}") from None


def _tables() -> list[str]:
    return sorted(connection.introspection.django_table_names(only_existing=True))


def _require_empty() -> None:
    with connection.cursor() as cursor:
        for table in sorted(set(_tables()) - SELF_FILLING):
            cursor.execute(f'SELECT 1 FROM "{table}" LIMIT 1')
            if cursor.fetchone():
                raise InputError(
                    f"Nothing was moved. The PostgreSQL database already has data, in {table}. "
                    "Point DATABASE_URL at an empty one."
                )


def _bring_up_to_date(copy: Path) -> None:
    with closing(sqlite3.connect(copy)) as source:
        applied = set(source.execute(f"SELECT app, name FROM {MIGRATIONS}"))
    known = set(MigrationRecorder(connection).applied_migrations())
    if applied - known:
        raise InputError("Nothing was moved. The file is from a later version: upgrade this one.")
    if known - applied:
        # In a process of its own, because migrations may assume the default database.
        laptop = os.environ | {"DATABASE_URL": "", "HEALTHWEIGHTS_DATA": str(copy.parent)}
        command = [sys.executable, "-m", "django", "migrate", "--no-input", "--skip-checks"]
        done = subprocess.run(command, env=laptop, capture_output=True, text=True, check=False)
        if done.returncode:
            raise InputError(f"Nothing was moved. The file cannot be migrated:\n{done.stderr}")


@transaction.atomic
def _transfer(source: sqlite3.Connection) -> dict[str, int]:
    tables = _tables()
    with connection.cursor() as cursor:
        names = ", ".join(f'"{table}"' for table in tables)
        cursor.execute(f"LOCK TABLE {names} IN EXCLUSIVE MODE")
        _require_empty()
        # Foreign keys are deferred, so the order of the tables does not matter.
        moved = {table: _replace_rows(source, table) for table in tables}
        connection.check_constraints()
        # SQLite's own counters, so that the number of a deleted fit or answer is not given again.
        for table, last in source.execute("SELECT name, seq FROM sqlite_sequence WHERE seq > 0"):
            if table in tables:
                for sequence in connection.introspection.get_sequences(cursor, table):
                    cursor.execute("SELECT setval(%s, %s)", [sequence["name"], last])
        cursor.execute(f"ANALYZE {names}")
    return moved


def _replace_rows(source: sqlite3.Connection, table: str) -> int:
    """As stored, past the models: they would stamp new times, and load whole tables."""
    rows = source.execute(f'SELECT * FROM "{table}"')
    columns = ", ".join(f'"{column[0]}"' for column in rows.description)
    moved = 0
    with connection.cursor() as cursor, connection.wrap_database_errors:
        cursor.execute(f'DELETE FROM "{table}"')
        # SQLite's times name no zone. They are UTC, as is Django's connection.
        for batch in _batches(rows):
            cursor.copy_expert(f'COPY "{table}" ({columns}) FROM STDIN', batch)
            moved += cursor.rowcount
    return moved


def _batches(rows: Iterable[tuple[object, ...]]) -> Iterator[io.StringIO]:
    """Cut by size, not by count, since one row may hold a whole bundle."""
    lines: list[str] = []
    size = 0
    for row in rows:
        lines.append("\t".join(map(_copy_text, row)) + "\n")
        size += len(lines[-1])
        if size >= BATCH_CHARACTERS:
            yield io.StringIO("".join(lines))
            lines, size = [], 0
    yield io.StringIO("".join(lines))


def _copy_text(value: object) -> str:
    if value is None:
        return r"\N"
    if isinstance(value, bytes):
        return r"\\x" + value.hex()
    return value.translate(_COPY_ESCAPES) if isinstance(value, str) else repr(value)
