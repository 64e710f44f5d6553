"""The documented move, backup and restore, from the stored dump on a throwaway server."""

import json
import os
import re
import sqlite3
import sys
from contextlib import closing
from datetime import UTC, datetime

import pytest

from tests.storage.dumps import GROWING, assert_usable, expected, load, sqlite_rows, succeed
from tests.storage.manual import documented
from tests.support.services import Postgres, postgres_url, run, user_env

pytestmark = pytest.mark.once

# Stands in for Docker: what a container would run is run here, and nothing is started or stopped.
DOCKER = """docker() {
    case $2 in
        exec) shift 4; "$@" ;;
        run) while [ "$1" != web ]; do shift; done; shift; "${@/#\\/backup/my-backup}" ;;
    esac
}
"""
# Several in one process, since starting one takes longer than a move.
TRY_MOVES = """
import os, pathlib, sys, django
os.environ["DJANGO_SETTINGS_MODULE"] = "surveyapp.settings"
django.setup()
from surveyapp.hosting.moving import InputError, move
for file in sys.argv[1:]:
    try:
        move(pathlib.Path(file))
    except InputError as error:
        print(error)
"""
FROM_SQLITE = {
    "jsonb": json.loads,
    "timestamp with time zone": lambda text: datetime.fromisoformat(text).replace(tzinfo=UTC),
}
AWKWARD = "tab\t return\r line\n \\N \\. \\x00 😀"


class Site:
    def __init__(self, server, folder):
        self.server, self.folder = server, folder
        self.env = user_env(
            DATABASE_URL=postgres_url(server.port), SECRET_KEY="another key " * 5,
            HEALTHWEIGHTS_DATA=folder, PGHOST="127.0.0.1", PGPORT=server.port,
        )  # fmt: skip
        self.env["PATH"] += f"{os.pathsep}{server.programs}"

    def follow(self, heading):
        return run("bash", "-ec", DOCKER + documented(heading), env=self.env, cwd=self.folder)

    def query(self, sql):
        with closing(self.server.connect()) as connection, connection.cursor() as cursor:
            cursor.execute(sql)
            names = [column.name for column in cursor.description]
            rows = [[bytes(v) if isinstance(v, memoryview) else v for v in row] for row in cursor]
            return [dict(zip(names, row, strict=True)) for row in rows]

    def assert_holds(self, tables):
        columns = self.query("SELECT * FROM information_schema.columns WHERE table_schema='public'")
        readers = {
            (c["table_name"], c["column_name"]): FROM_SQLITE.get(c["data_type"]) for c in columns
        }

        def typed(table, column, value):
            read = readers[table, column]
            return read(value) if read and value is not None else value

        for table, rows in tables.items():
            if rows:
                wanted = [{name: typed(table, name, row[name]) for name in row} for row in rows]
                key = next(iter(rows[0]))
                names = ", ".join(f'"{name}"' for name in rows[0])
                found = self.query(f'SELECT {names} FROM "{table}" ORDER BY "{key}"')
                assert found == sorted(wanted, key=lambda row: row[key]), table
            else:
                assert not self.query(f'SELECT * FROM "{table}"'), table


def alter(file, script):
    with closing(sqlite3.connect(file)) as database:
        database.executescript(script)


@pytest.fixture
def site(tmp_path):
    with Postgres() as server:
        server.create()
        yield Site(server, tmp_path)


def test_everything_survives_a_move_a_backup_and_a_restore(site, tmp_path):
    file = load(tmp_path / "my-backup")
    # As if from an earlier version, which had no sessions.
    alter(file, "DROP TABLE django_session; DELETE FROM django_migrations WHERE app = 'sessions'")
    alter(file, "UPDATE sqlite_sequence SET seq = 70 WHERE name = 'results_fit'")
    # Two rows that each fill a batch.
    alter(file, f"UPDATE studies_auditentry SET summary = '{AWKWARD * 50_000}' WHERE id < 3")
    tables = {name: rows for name, rows in sqlite_rows(file).items() if name not in GROWING}

    # Too long for PostgreSQL, in the table that comes last.
    bad = load(tmp_path / "bad")
    alter(bad, f"UPDATE studies_wording SET language = '{'x' * 21}' WHERE id = 1")
    later = load(tmp_path / "later")
    alter(later, "UPDATE django_migrations SET name = '9999_later' WHERE app = 'sessions'")
    too_long, too_new = succeed(
        sys.executable, "-c", TRY_MOVES, bad, later, env=site.env
    ).splitlines()
    assert re.match("Nothing was moved.*too long.*studies_wording", too_long)
    assert "from a later version" in too_new
    assert not site.query("SELECT * FROM fieldwork_answer")

    untouched = file.read_bytes()
    moved = site.follow("Move from SQLite to PostgreSQL")
    assert f"Answers: {expected()['rows']['fieldwork.Answer']:,}." in moved.stdout, moved.stderr
    assert file.read_bytes() == untouched
    assert "already has data" in site.follow("Move from SQLite to PostgreSQL").stderr
    site.assert_holds(tables)

    assert site.follow("Back up PostgreSQL").returncode == 0
    site.query("DELETE FROM results_bundle RETURNING release_id")
    whole = (dump := tmp_path / "backup.dump").read_bytes()
    dump.write_bytes(whole[: len(whole) * 3 // 4])
    assert "pg_restore: error" in site.follow("Restore PostgreSQL").stderr
    site.assert_holds(tables | {"results_bundle": []})
    succeed("dropdb", "--username", "healthweights", "restored", env=site.env)

    dump.write_bytes(whole)
    assert site.follow("Restore PostgreSQL").stderr == ""
    site.assert_holds(tables)
    assert site.query("SELECT nextval('results_fit_id_seq')") == [{"nextval": 71}]
    assert_usable(site.env)
