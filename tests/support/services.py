"""Real processes for tests: the program itself, and throwaway PostgreSQL and Redis on loopback.

`python -m tests.support.services COMMAND...` runs a command with DATABASE_URL set to a new server.
"""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import psycopg2
import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
SETTINGS = (
    "ALLOWED_HOSTS", "DATABASE_URL", "DJANGO_SETTINGS_MODULE", "HEALTHWEIGHTS_DATA",
    "HEALTHWEIGHTS_REFIT_SECONDS", "REDIS_URL", "SECRET_KEY",
)  # fmt: skip


def user_env(**settings):
    """A user's environment: none of the tests' settings, and this Python's programs on PATH."""
    env = {name: value for name, value in os.environ.items() if name not in SETTINGS}
    for name in ("PYTHONUNBUFFERED", "DJANGO_ALLOW_ASYNC_UNSAFE"):
        env.pop(name, None)
    env["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), env["PATH"]])
    return env | {name: str(value) for name, value in settings.items()}


def run(*command, env, cwd=None):
    return subprocess.run(
        command, env=env, cwd=cwd, stdin=subprocess.DEVNULL, capture_output=True, text=True,
        timeout=180, check=False,
    )  # fmt: skip


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, *processes, seconds=120):
    """The condition's first true value. Fails, with their output, if any of the processes ends."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        output = "\n".join(process.output() for process in processes)
        assert all(process.poll() is None for process in processes), f"A process ended.\n{output}"
        assert time.monotonic() < deadline, f"Waited {seconds} s in vain.\n{output}"
        time.sleep(0.1)
    return value


class Process(subprocess.Popen):
    """A background command whose whole process group ends with the `with` block."""

    def __init__(self, command, *, stop_signal=signal.SIGTERM, **options):
        self.stop_signal, self.crashed = stop_signal, False
        self.log = tempfile.TemporaryFile()  # noqa: SIM115
        super().__init__(
            command, stdin=subprocess.DEVNULL, stdout=self.log, stderr=self.log,
            start_new_session=True, **options,
        )  # fmt: skip

    def output(self):
        return os.pread(self.log.fileno(), 1 << 24, 0).decode(errors="replace")

    def printed(self, pattern):
        """Wait for the pattern to be printed, and return its first group."""
        return wait_for(lambda: re.search(pattern, self.output()), self)[1]

    def address(self):
        return self.printed(r"running at (http://\S+)/\n")

    def stop(self):
        self.send_signal(self.stop_signal)
        return self.wait(30)

    def crash(self):
        """SIGKILL the whole group, once only: later its number may be another's."""
        if not self.crashed:
            with suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGKILL)
        self.crashed = True
        self.wait()

    def __exit__(self, *error):
        with suppress(subprocess.TimeoutExpired):
            self.stop()
        self.crash()
        self.log.close()


def postgres_programs():
    # Debian keeps the server's programs off PATH.
    on_path = shutil.which("initdb")
    found = [Path(on_path)] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not found:
        pytest.skip("PostgreSQL's server programs are not installed")
    return found[-1].resolve().parent


def require_redis():
    if not (shutil.which("redis-server") and shutil.which("redis-cli")):
        pytest.skip("redis-server and redis-cli are not on PATH")


class Postgres(ExitStack):
    """A server that holds one empty database, and can be crashed and started again."""

    def __init__(self, user="healthweights", password=None, durable=False):
        super().__init__()
        self.user, self.password, self.durable = user, password, durable
        self.programs, self.port = postgres_programs(), free_port()

    def create(self, database="healthweights"):
        folder = Path(self.enter_context(tempfile.TemporaryDirectory(prefix="healthweights-pg-")))
        self.owner = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            self.owner["user"] = "postgres"
            shutil.chown(folder, "postgres")
        initdb = [self.programs / "initdb", "-D", "data", "-U", self.user]
        initdb += ["-E", "UTF8", "--locale=C", "-N"]
        if self.password:
            (folder / "password").write_text(self.password)
            (folder / "password").chmod(0o644)
            initdb += ["--auth=scram-sha-256", "--pwfile=password"]
        else:
            initdb += ["--auth=trust"]
        subprocess.run(initdb, check=True, stdout=subprocess.DEVNULL, **self.owner)
        self.start()
        with closing(self.connect("postgres")) as connection:
            connection.cursor().execute(f'CREATE DATABASE "{database}"')

    def start(self):
        command = [self.programs / "postgres", "-D", "data", "-h", "127.0.0.1"]
        command += ["-p", str(self.port), "-k", "", "-N", "300"]  # no socket file; room for crowds
        command += [] if self.durable else ["-F"]  # no fsync
        self.server = self.enter_context(Process(command, stop_signal=signal.SIGINT, **self.owner))

        def connection():
            with suppress(psycopg2.OperationalError):
                return self.connect("postgres")

        wait_for(connection, self.server).close()

    def connect(self, database="healthweights"):
        connection = psycopg2.connect(
            host="127.0.0.1", port=self.port, user=self.user, password=self.password,
            dbname=database,
        )  # fmt: skip
        connection.autocommit = True
        return connection

    def crash(self):
        """SIGKILL the server and its children, each of which leads a process group of its own."""
        self.server.send_signal(signal.SIGSTOP)
        listed = run("ps", "-o", "pid=", "--ppid", str(self.server.pid), env=None)
        children = listed.stdout.split()
        for child in children:
            os.kill(int(child), signal.SIGKILL)

        # A new server refuses to start while any of them still holds the shared memory.
        def states():
            return run("ps", "-o", "state=", "-p", ",".join(children), env=None).stdout.split()

        wait_for(lambda: set(states()) <= {"Z"})
        self.server.crash()


@contextmanager
def postgres(user="healthweights", database="healthweights", password=None, durable=False):
    """Yields the port of a new server that holds one empty database."""
    with Postgres(user, password, durable) as server:
        server.create(database)
        yield server.port


def postgres_url(port):
    return f"postgres://healthweights@127.0.0.1:{port}/healthweights"


if __name__ == "__main__":
    with postgres() as port:
        env = os.environ | {"DATABASE_URL": postgres_url(port)}
        sys.exit(subprocess.call(sys.argv[1:], env=env))
