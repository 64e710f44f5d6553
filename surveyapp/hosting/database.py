"""Getting the database ready, whichever kind it is and however many processes try at once."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.management import call_command
from django.db import DatabaseError, OperationalError, connection
from django.db.migrations.executor import MigrationExecutor

from estimation.errors import InputError

SET_UP_LOCK = int.from_bytes(b"hweights")  # Any 64-bit number that every copy agrees on.


@contextmanager
def set_up_lock() -> Iterator[None]:
    """Let one process at a time set up. Both kinds of lock vanish if their holder dies."""
    if connection.vendor == "sqlite":
        with Path(f"{connection.settings_dict['NAME']}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [SET_UP_LOCK])
    try:
        yield
    finally:
        connection.close()


def migrate() -> None:
    with set_up_lock():
        # Run even with nothing pending: an interrupted run may not have made the permissions.
        call_command("migrate", interactive=False, verbosity=0)


def require_tables() -> None:
    """Migrate a laptop's own file unasked, but never a server that others may be using."""
    if connection.vendor == "sqlite":
        with set_up_lock():
            behind = _is_behind()
        if behind:
            migrate()
    elif _is_behind():
        raise InputError(
            f"The tables in {_name()} are missing or out of date. "
            "Run `healthweights migrate` first."
        )


def _is_behind() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@contextmanager
def failures_explained() -> Iterator[None]:
    """Turn a database that is down, locked or damaged into a message. Bugs keep their traceback."""
    try:
        yield
    except DatabaseError as error:
        # SQLite reports a damaged file with the base class.
        if not isinstance(error, OperationalError) and type(error) is not DatabaseError:
            raise
        reason = str(error).strip().partition("\n")[0]
        remedy = (
            "Check the file, or set HEALTHWEIGHTS_DATA to another folder."
            if connection.vendor == "sqlite"
            else "Check DATABASE_URL, and that the server is running."
        )
        raise InputError(f"Cannot use {_name()}: {reason}. {remedy}") from None


def _name() -> str:
    return f"the {connection.display_name} database {connection.settings_dict['NAME']}"
