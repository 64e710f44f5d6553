"""docker-compose.yml without Docker: its own commands, run against real services on loopback."""

import json
import os
import re
import shlex
import signal
from contextlib import ExitStack

import pytest
import yaml

from tests.support import services
from tests.support.demo import fetch, web_session
from tests.support.services import CHECKOUT, Process, free_port, run, user_env, wait_for

pytestmark = pytest.mark.once
COMPOSE = CHECKOUT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text())["services"]
DOT_ENV = {
    "SECRET_KEY": "a secret for this test alone, and long enough for production",
    "POSTGRES_PASSWORD": "awkward @:/#% password",
    "ALLOWED_HOSTS": "survey.example.org",
    "HEALTHWEIGHTS_REFIT_SECONDS": "1",
}


def interpolated(match):
    name, operator, default = match.groups()
    if name is None:
        return "$"
    return DOT_ENV.get(name, default) if operator == "-" else DOT_ENV[name]


class Deployment:
    """Runs a service as Compose would, with only its hosts and ports moved to loopback."""

    def __init__(self, stack, folder):
        self.stack, self.folder, self.moves = stack, folder, {}
        db = self.env("db")
        database = services.postgres(
            db["POSTGRES_USER"], db["POSTGRES_DB"], db["POSTGRES_PASSWORD"]
        )
        self.moves = {
            "5432": str(stack.enter_context(database)),
            "6379": str(free_port()),
            "8000": str(free_port()),
            "0.0.0.0": "127.0.0.1",
            "@db:": "@127.0.0.1:",
            "//redis:": "//127.0.0.1:",
        }
        self.address = f"http://127.0.0.1:{self.moves['8000']}"

    def local(self, text):
        if self.moves:
            text = re.sub("|".join(map(re.escape, self.moves)), lambda m: self.moves[m[0]], text)
        return re.sub(r"\$\$|\$\{(\w+):([-?])(.*?)}", interpolated, text)

    def env(self, name):
        settings = SERVICES[name].get("environment", {})
        env = user_env(**{key: self.local(value) for key, value in settings.items()})
        env["PATH"] += f"{os.pathsep}{services.postgres_programs()}"
        return env

    def start(self, name, *extra):
        command = [*map(self.local, SERVICES[name]["command"]), *extra]
        process = Process(command, env=self.env(name), cwd=self.folder)
        return self.stack.enter_context(process)

    def healthy(self, name):
        kind, *command = map(self.local, SERVICES[name]["healthcheck"]["test"])
        shell = {"CMD": [], "CMD-SHELL": ["sh", "-c"]}[kind]
        return run(*shell, *command, env=self.env(name), cwd=self.folder).returncode == 0

    def healthweights(self, arguments):
        result = run("healthweights", *shlex.split(arguments), env=self.env("web"), cwd=self.folder)
        assert result.returncode == 0, result.stderr
        return result.stdout.strip()


def test_the_compose_file_follows_the_compose_specification():
    result = run(
        "check-jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE, env=user_env()
    )
    assert result.returncode == 0, result.stdout


def test_every_variable_is_in_the_example_and_no_secret_has_a_default():
    example = dict(re.findall(r"^(\w+)=(.*)$", (CHECKOUT / ".env.example").read_text(), re.M))
    used = set(re.findall(r"\$\{(\w+)(:.)?", COMPOSE.read_text()))
    assert {name for name, _ in used} == set(example)
    for secret in ("SECRET_KEY", "POSTGRES_PASSWORD"):
        assert example[secret] == ""
        assert {rule for name, rule in used if name == secret} == {":?"}


def test_the_image_runs_the_web_services_commands_and_not_as_root():
    dockerfile = (CHECKOUT / "Dockerfile").read_text()
    check, command = map(json.loads, re.findall(r"CMD (\[.*\])", dockerfile))
    assert command == SERVICES["web"]["command"]
    assert ["CMD", *check] == SERVICES["web"]["healthcheck"]["test"]
    assert re.findall(r"^USER (.*)", dockerfile, re.M) == ["1000"]


def test_beat_makes_the_worker_refit_and_the_api_returns_the_weights(tmp_path):
    services.require_redis()
    states = tmp_path / "states.csv"
    rows = [f"s{n},State {n},This person has trouble {n}.,{0.07 * n:.2f}" for n in range(1, 11)]
    states.write_text("\n".join(["key,name,description,reference_weight", *rows]))

    with ExitStack() as stack:
        site = Deployment(stack, tmp_path)
        assert site.healthy("db")
        assert not any(map(site.healthy, ["redis", "web", "beat"]))
        redis, web = site.start("redis", "--bind", "127.0.0.1"), site.start("web")
        wait_for(lambda: site.healthy("redis") and site.healthy("web"), redis, web)
        worker = site.start("worker")

        site.healthweights("createsuperuser --no-input --username analyst --email a@example.org")
        analyst = web_session()
        analyst.headers["Authorization"] = f"Token {site.healthweights('token create analyst')}"
        analyst.headers["Host"] = "survey.example.org"
        url = f"{site.address}/api/v1/studies/pilot/weights/"

        def weights():
            return analyst.get(url, timeout=60).json().get("weights") or []

        site.healthweights("study create pilot --protocol europe-2015 --states states.csv")
        site.healthweights("study simulate pilot --respondents 300")
        wait_for(lambda: site.healthy("worker"), worker)
        assert not weights(), "something other than beat's schedule caused a fit"

        beat = site.start("beat")
        first = {row["state"]: row for row in wait_for(weights, web, worker, beat)}
        assert len(first) == 10
        assert first["s1"]["upper"] < first["s5"]["weight"] < first["s10"]["lower"]
        assert site.healthy("beat")
        assert web_session().get(url).status_code == 401

        # The site needs no Redis, and refits resume by themselves when it returns.
        redis.send_signal(signal.SIGKILL)
        site.healthweights("study simulate pilot --respondents 100")
        fetch(analyst, url)
        site.start("redis", "--bind", "127.0.0.1")
        before = first["s1"]["answers"]
        wait_for(
            lambda: any(row["state"] == "s1" and row["answers"] > before for row in weights()),
            web, worker, beat,
        )  # fmt: skip

        assert (worker.stop(), web.stop()) == (0, 0)
        assert not site.healthy("worker")
