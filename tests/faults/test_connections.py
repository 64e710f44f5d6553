"""Defaults of the database and broker libraries that would hurt, checked on real connections."""

import socket
import sqlite3
import sys
from contextlib import closing, contextmanager

import psycopg2
import pytest
from django.db import connection

from surveyapp import environment
from surveyapp.fieldwork.bulk import insert_answers
from tests.support.services import Process, free_port, require_redis, run, user_env

pytestmark = pytest.mark.once
CONNECT_TWICE = """
import sys
from surveyapp.celery import app

for url in (None, sys.argv[1]):
    try:
        print(app.connection_for_write(url).channel().client.ping())
    except Exception as error:
        print(error)
"""


def test_an_encrypted_redis_must_show_a_trusted_certificate(tmp_path):
    require_redis()
    env, port = user_env(HEALTHWEIGHTS_DATA=tmp_path), str(free_port())
    made = run(
        "openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
        "-nodes", "-keyout", "key", "-out", "certificate", "-subj", "/CN=test",
        "-addext", "subjectAltName=IP:127.0.0.1", env=env, cwd=tmp_path,
    )  # fmt: skip
    assert made.returncode == 0, made.stderr
    command = ["redis-server", "--bind", "127.0.0.1", "--port", "0", "--tls-port", port]
    command += ["--tls-cert-file", "certificate", "--tls-key-file", "key"]
    with Process([*command, "--tls-auth-clients", "no", "--save", ""], cwd=tmp_path) as redis:
        redis.printed("(Ready) to accept")
        env["REDIS_URL"] = f"rediss://127.0.0.1:{port}/0"
        trusting = f"{env['REDIS_URL']}?ssl_ca_certs=certificate"
        result = run(sys.executable, "-c", CONNECT_TWICE, trusting, env=env, cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    unknown, trusted = result.stdout.splitlines()
    assert "CERTIFICATE_VERIFY_FAILED" in unknown
    assert trusted == "True"


def test_the_system_is_told_to_give_up_on_a_silent_database_within_a_minute(site, monkeypatch):
    monkeypatch.setenv("DATABASE_URL", site.env["DATABASE_URL"])
    options = environment.database()["OPTIONS"]
    with (
        closing(psycopg2.connect(site.env["DATABASE_URL"], **options)) as database,
        socket.fromfd(database.fileno(), socket.AF_INET, socket.SOCK_STREAM) as line,
    ):
        idle, interval, count, unacknowledged = (
            line.getsockopt(socket.IPPROTO_TCP, getattr(socket, f"TCP_{name}"))
            for name in ("KEEPIDLE", "KEEPINTVL", "KEEPCNT", "USER_TIMEOUT")
        )
        assert line.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
    assert idle + interval * count <= 60
    assert 0 < unacknowledged <= 60_000


def test_sqlites_log_shrinks_again_after_a_large_write(monkeypatch, tmp_path):
    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.setenv("HEALTHWEIGHTS_DATA", str(tmp_path))
    settings = environment.database()
    log = tmp_path / f"{environment.DATABASE_FILE}-wal"
    with closing(sqlite3.connect(settings["NAME"], isolation_level=None)) as database:
        database.executescript(settings["OPTIONS"]["init_command"])
        database.execute("CREATE TABLE large AS SELECT zeroblob(24000000)")
        assert log.stat().st_size > 24e6
        database.execute("INSERT INTO large VALUES (1)")
        assert log.stat().st_size < 20e6


@contextmanager
def few_variables():
    if connection.vendor != "sqlite":
        pytest.skip("only SQLite has this limit")
    usual = connection.connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)
    try:
        yield
    finally:
        connection.connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, usual)


def test_answers_are_stored_in_bulk_where_sqlite_allows_only_999_values(study):
    person = study.respondents.create(sample=study.samples.get())
    row = {"study_id": study.pk, "respondent_id": person.pk, "state_id": study.states.first().pk}
    with few_variables():
        insert_answers([row | {"position": position} for position in range(200)])
    assert sorted(person.answers.values_list("position", flat=True)) == list(range(200))
