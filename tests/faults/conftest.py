import secrets
import sys
from contextlib import ExitStack, closing

import pytest

from tests.support.demo import fetch, web_session
from tests.support.services import (
    CHECKOUT,
    Postgres,
    Process,
    free_port,
    postgres_url,
    require_redis,
    run,
    user_env,
)


class Site:
    """A deployment on loopback, whose parts can be crashed and started again."""

    def __init__(self, stack, folder):
        self.stack, self.folder = stack, folder
        self.database = stack.enter_context(Postgres())
        self.database.create()
        self.web_port, self.redis_port = str(free_port()), str(free_port())
        self.address = f"http://127.0.0.1:{self.web_port}"
        self.env = user_env(
            DATABASE_URL=postgres_url(self.database.port),
            REDIS_URL=f"redis://127.0.0.1:{self.redis_port}/0",
            SECRET_KEY=secrets.token_urlsafe(48),
            HEALTHWEIGHTS_DATA=folder,
            HEALTHWEIGHTS_REFIT_SECONDS=1,
        )
        env = self.env | {"DJANGO_SETTINGS_MODULE": "surveyapp.settings"}
        prepared = run(sys.executable, "-m", "tests.faults.prepare", env=env, cwd=CHECKOUT)
        assert prepared.returncode == 0, prepared.stderr
        self.analyst = web_session()
        self.analyst.headers["Authorization"] = f"Token {prepared.stdout.split()[-1]}"
        self.start_redis()
        self.start_web()

    def start(self, *command):
        process = Process(command, env=self.env, cwd=self.folder)
        self.stack.enter_context(process)
        self.stack.callback(process.crash)  # Stopping politely is slow, and tested elsewhere.
        return process

    def start_web(self):
        self.web = self.start("healthweights", "serve", "--port", self.web_port, "--workers", "2")
        fetch(web_session(), f"{self.web.address()}/healthz")

    def start_redis(self):
        self.redis = self.start(
            "redis-server", "--bind", "127.0.0.1", "--port", self.redis_port, "--save", ""
        )
        self.redis.printed("(Ready) to accept")

    def sql(self, statement, *values):
        with closing(self.database.connect()) as connection, connection.cursor() as cursor:
            cursor.execute(statement, values)
            return cursor.fetchall()


@pytest.fixture(scope="package")
def site(tmp_path_factory):
    require_redis()
    with ExitStack() as stack:
        yield Site(stack, tmp_path_factory.mktemp("faults"))
