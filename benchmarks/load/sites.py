"""The servers under load. Each has a database of its own, with writes synced to disk."""

import json
import subprocess
import sys
import tempfile
import urllib.request
import venv
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from secrets import token_urlsafe
from typing import Any

from surveyapp.hosting.server import THREADS
from tests.support.services import (
    CHECKOUT,
    Process,
    free_port,
    postgres,
    postgres_url,
    user_env,
    wait_for,
)

DATABASES = ("PostgreSQL", "SQLite")
WORKERS = "2"
OTREE = "otree==6.0.15"
OTREE_PROJECT = {
    "_static/.keep": "",
    "settings.py": """
SESSION_CONFIGS = [dict(name="pairs", app_sequence=["pairs"], num_demo_participants=1)]
SESSION_CONFIG_DEFAULTS = dict(real_world_currency_per_point=1, participation_fee=0)
LANGUAGE_CODE, REAL_WORLD_CURRENCY_CODE, USE_POINTS, SECRET_KEY = "en", "EUR", False, "unused"
""",
    "pairs/__init__.py": """
from otree.api import *
class C(BaseConstants):
    NAME_IN_URL, PLAYERS_PER_GROUP, NUM_ROUNDS = "pairs", None, 15
class Subsession(BaseSubsession): pass
class Group(BaseGroup): pass
class Player(BasePlayer):
    answer = models.StringField(choices=["a", "b"], widget=widgets.RadioSelect)
class Pair(Page):
    form_model, form_fields = "player", ["answer"]
page_sequence = [Pair]
""",
    "pairs/Pair.html": "{{ block content }}{{ formfields }}{{ next_button }}{{ endblock }}",
}


@dataclass(frozen=True)
class Site:
    port: int
    entry: str


@contextmanager
def empty_database(kind: str) -> Iterator[dict[str, str]]:
    """The environment that points a program at it."""
    with ExitStack() as stack:
        env = user_env(HEALTHWEIGHTS_DATA=stack.enter_context(tempfile.TemporaryDirectory()))
        if kind == "PostgreSQL":
            url = postgres_url(stack.enter_context(postgres(durable=True)))
            env |= {"DATABASE_URL": url, "SECRET_KEY": token_urlsafe(48)}
        # Every simulated respondent comes from one address, and a refit comes only when asked for.
        yield env | {"HEALTHWEIGHTS_STARTS_PER_HOUR": "0", "HEALTHWEIGHTS_REFIT_SECONDS": "86400"}


def manage(env: dict[str, str], task: str, *arguments: Any) -> Any:
    """Run one of `benchmarks.load.tasks` on this database."""
    command = [sys.executable, "-m", "benchmarks.load.tasks", task, *map(json.dumps, arguments)]
    return json.loads(subprocess.check_output(command, env=env, cwd=CHECKOUT))


@contextmanager
def healthweights(env: dict[str, str]) -> Iterator[Site]:
    with Process(
        ["healthweights", "serve", "--port", "0", "--workers", WORKERS], env=env
    ) as server:
        yield Site(int(server.address().rpartition(":")[2]), "/s/load/")
        if "Traceback" in server.output():
            sys.exit(server.output())


@contextmanager
def bare_django(env: dict[str, str]) -> Iterator[Site]:
    port = free_port()
    command = ["gunicorn", "benchmarks.load.bare", "--bind", f"127.0.0.1:{port}", "--preload"]
    command += ["--workers", WORKERS, "--threads", str(THREADS), "--no-control-socket"]
    with Process(command, env=env, cwd=CHECKOUT) as server:
        wait_for(lambda: _fetch(port, "/0/0/"), server)
        yield Site(port, "/0/0/")


@contextmanager
def otree(env: dict[str, str], places: int) -> Iterator[Site]:
    """Installed from PyPI into a throwaway environment, and run as its production server."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, port = Path(scratch), free_port()
        venv.create(folder / "env", with_pip=True)
        programs = folder / "env/bin"
        subprocess.run([programs / "pip", "install", "-qq", OTREE, "psycopg2-binary"], check=True)
        for name, text in OTREE_PROJECT.items():
            (folder / "app" / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / "app" / name).write_text(text)
        env = env | {"PATH": f"{programs}:{env['PATH']}", "OTREE_PRODUCTION": "1"}
        command = ["otree", "prodserver", f"127.0.0.1:{port}"]
        with Process(command, env=env, cwd=folder / "app") as server:
            wait_for(lambda: _fetch(port, "/api/otree_version"), server)
            session = {"session_config_name": "pairs", "num_participants": places}
            made = json.loads(_fetch(port, "/api/sessions", json.dumps(session).encode()))
            yield Site(port, "/join/" + made["session_wide_url"].rpartition("/")[2])


def _fetch(port: int, path: str, body: bytes | None = None) -> bytes:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    request = urllib.request.Request(f"http://127.0.0.1:{port}{path}", body)
    with suppress(OSError), direct.open(request, timeout=300) as response:
        return bytes(response.read())
    return b""
