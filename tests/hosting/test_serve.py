import os
import signal
import socket
import sqlite3
from contextlib import ExitStack, closing

import pytest

from tests.support.demo import check_demo, fetch, web_session
from tests.support.services import Process, postgres, postgres_url, run, user_env, wait_for

pytestmark = pytest.mark.once
SERVE = ["healthweights", "serve", "--port", "0", "--workers", "1"]


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


def living(server):
    """The command of each process in the server's group, by process id."""
    table = run("ps", "-Aww", "-o", "pgid=,stat=,pid=,args=", env=user_env()).stdout
    rows = [line.split(maxsplit=3) for line in table.splitlines()]
    return {int(row[2]): row[3] for row in rows if int(row[0]) == server.pid and row[1][0] != "Z"}


def refitters(server):
    return {pid for pid, command in living(server).items() if "hosting.refitter" in command}


def test_the_demo_survives_an_interrupted_start_and_a_restart(tmp_path):
    env = user_env(HEALTHWEIGHTS_DATA=tmp_path)
    with Process([*SERVE, "--demo"], env=env) as interrupted:
        interrupted.printed("(Simulating)")
        # Uncommitted respondents spill into the log, so its growth means that work is under way.
        log = tmp_path / "healthweights.sqlite3-wal"
        before = log.stat().st_mtime_ns
        wait_for(lambda: log.stat().st_mtime_ns != before, interrupted)
        interrupted.kill()
    with Process([*SERVE, "--demo"], env=env) as first:
        check_demo(first, "healthweights", env, tmp_path)
        password = first.printed(r"Password: +(.+)\n")
    with Process([*SERVE, "--demo"], env=env) as second:
        assert second.printed(r"Password: +(.+)\n") == password
        assert "Simulating" not in second.output()
    with closing(sqlite3.connect(tmp_path / "healthweights.sqlite3")) as database:
        counts = database.execute(
            "SELECT slug, COUNT(study_id) FROM studies_study LEFT JOIN fieldwork_respondent"
            " ON study_id = studies_study.id GROUP BY slug"
        )
        assert dict(counts) == {"demo": 3000, "try": 0}


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_copies_started_together_on_an_empty_database_all_come_up(database, tmp_path):
    with ExitStack() as stack:
        env = user_env(HEALTHWEIGHTS_DATA=tmp_path)
        if database == "postgresql":
            env.update(
                DATABASE_URL=postgres_url(stack.enter_context(postgres())),
                SECRET_KEY="tests key" * 6,
            )
        copies = [stack.enter_context(Process(SERVE, env=env)) for _ in range(3)]
        for copy in copies:
            assert fetch(web_session(), f"{copy.address()}/healthz").json() == {"status": "ok"}


def test_the_refit_child_is_replaced_when_it_dies_and_fits_new_answers(migrated):
    env = user_env(HEALTHWEIGHTS_DATA=migrated, HEALTHWEIGHTS_REFIT_SECONDS=1)
    with Process(SERVE, env=env) as server:
        [child] = wait_for(lambda: refitters(server), server)
        os.kill(child, signal.SIGKILL)
        wait_for(lambda: refitters(server) - {child}, server)

        script = (
            "from django.contrib.auth.models import User\n"
            "from django.core.management import call_command\n"
            "from surveyapp.fieldwork.simulator import simulate\n"
            "from tests.support.studies import make_study\n"
            "simulate(make_study('pilot'), 200)\n"
            "User.objects.create_superuser('analyst')\n"
            "call_command('token', 'create', 'analyst')"
        )
        made = run("healthweights", "shell", "-v0", "-c", script, env=env)
        assert made.returncode == 0, made.stderr
        analyst = web_session()
        analyst.headers["Authorization"] = f"Token {made.stdout.strip()}"
        url = f"{server.address()}/api/v1/studies/pilot/weights/"
        assert len(wait_for(lambda: analyst.get(url).json().get("weights"), server)) == 10


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_nothing_outlives_the_server(migrated, ending):
    # A test run under nohup would hand the server an ignored SIGHUP.
    def hear_hang_ups():
        signal.signal(signal.SIGHUP, signal.SIG_DFL)

    env = user_env(HEALTHWEIGHTS_DATA=migrated)
    with Process(SERVE, env=env, preexec_fn=hear_hang_ups) as server:
        fetch(web_session(), f"{server.address()}/healthz")
        wait_for(lambda: refitters(server), server)
        server.send_signal(ending)
        wait_for(lambda: not living(server), seconds=30)
        assert "Traceback" not in server.output()


def test_a_taken_port_is_explained(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        result = run(*SERVE, "--port", port, env=user_env(HEALTHWEIGHTS_DATA=tmp_path))
    assert result.returncode == 1
    assert result.stderr.startswith(f"Error: Port {port} is in use.")


@pytest.mark.parametrize(("hosts", "status"), [("", 200), ("survey.example.org", 400)])
def test_any_name_reaches_a_shared_laptop_unless_hosts_are_listed(migrated, hosts, status):
    env = user_env(HEALTHWEIGHTS_DATA=migrated, ALLOWED_HOSTS=hosts)
    with Process([*SERVE, "--host", "0.0.0.0"], env=env) as server:
        url = f"{server.address()}/admin/login/"
        assert url.startswith("http://127.0.0.1:")
        assert web_session().get(url, headers={"Host": "laptop.local"}).status_code == status


def test_not_even_a_server_error_logs_a_respondents_token(tmp_path):
    with Process(SERVE, env=user_env(HEALTHWEIGHTS_DATA=tmp_path)) as server:
        url = f"{server.address()}/s/pilot/r/secret-token/"
        assert web_session().get(url).status_code == 404
        with closing(sqlite3.connect(tmp_path / "healthweights.sqlite3")) as database:
            database.execute("DROP TABLE fieldwork_respondent")
        assert web_session().get(url).status_code == 500
        assert "Internal Server Error: /s/pilot/" in server.output()
        assert "secret-token" not in server.output()
