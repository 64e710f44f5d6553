"""The stored dumps of tests/cases/stored, and checks that a database still holds one."""

import json
import sqlite3
import sys
from contextlib import closing

import pytest

from tests.support.services import CHECKOUT, run

DUMPS = sorted((CHECKOUT / "tests/cases/stored").glob("format-*.sql"))
FIRST = CHECKOUT / "tests/cases/stored/format-1.sql"
# New models and migrations add rows to these.
GROWING = {"auth_permission", "django_content_type", "django_migrations"}


def expected(dump=FIRST):
    return json.loads(dump.with_suffix(".json").read_text())


def load(folder, dump=FIRST):
    """Make a data folder of the dump. Returns its database file."""
    folder.mkdir(exist_ok=True)
    file = folder / "healthweights.sqlite3"
    with closing(sqlite3.connect(file)) as database:
        database.executescript(dump.read_bytes().decode())
    return file


def succeed(*command, env, cwd=CHECKOUT):
    done = run(*command, env=env, cwd=cwd)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sqlite_rows(file):
    """{table: [{column: value}]}, read without Django."""
    with closing(sqlite3.connect(file)) as database:
        database.row_factory = sqlite3.Row
        tables = database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite_%'"
        )
        return {
            table: [dict(row) for row in database.execute(f'SELECT * FROM "{table}"')]
            for (table,) in tables.fetchall()
        }


def assert_usable(env, dump=FIRST, refit=False):
    """The API serves the stored results to the stored token, and the respondent can finish."""
    stored = expected(dump)
    reader = [sys.executable, "-m", "tests.storage.read_back", dump.with_suffix(".json")]
    found = json.loads(succeed(*reader, *["--refit"] * refit, env=env))
    for name in ("rows", "weights", "citation", "bundle_sha256"):
        assert found[name] == stored[name], name
    assert found["released_weights"] == stored["weights"]["loess"]
    for name in ("draws", "released_draws"):
        assert found[name] == {key: pytest.approx(row) for key, row in stored["draws"].items()}
    assert found["next_states"] == stored["half_finished"]["next_states"]
    assert found["choices"][:3] == stored["half_finished"]["choices"]
    assert found["status"] == "completed"
    for method, rows in stored["weights"].items() if refit else ():
        again = {row["state"]: row["weight"] for row in found["refits"][method]}
        assert again == pytest.approx({row["state"]: row["weight"] for row in rows}, abs=1e-6)
