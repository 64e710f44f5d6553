import os
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand

from estimation.errors import InputError
from surveyapp.dashboard import first_run
from surveyapp.hosting import database, demo, network
from surveyapp.hosting.server import Server
from surveyapp.results import heartbeat

MOST_WORKERS = 64


class Command(BaseCommand):
    help = "Start the website: the survey, the coordinators' pages and the API."
    suppressed_base_arguments = {
        "--force-color", "--no-color", "--pythonpath", "--settings", "--skip-checks",
        "--traceback", "--verbosity", "--version",
    }  # fmt: skip

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host",
            default="127.0.0.1",
            help="where to listen (default: this computer alone); 0.0.0.0 lets other devices in",
        )
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument(
            "--workers",
            type=int,
            default=min(os.cpu_count() or 1, 4),
            metavar="N",
            help="web processes (default: one for each core, up to 4)",
        )
        parser.add_argument(
            "--demo",
            action="store_true",
            help="add a simulated study, an empty one to try, and an account to sign in with",
        )

    def handle(self, *args: Any, host: str, port: int, workers: int, **options: Any) -> None:
        if not 1 <= workers <= MOST_WORKERS:
            raise InputError(f"--workers is {workers}. Give a number from 1 to {MOST_WORKERS}.")
        listener = network.listen(host, port)
        address, *others = network.addresses(listener)
        if network.is_private(listener):
            settings.ALLOWED_HOSTS.append(listener.getsockname()[0])
        elif not settings.PUBLIC_HOSTS:
            # A laptop's address changes with the network that it joins, so none can be listed.
            settings.ALLOWED_HOSTS.append("*")

        database.migrate()
        rows = {"Coordinators": f"{address}/admin/", "API": f"{address}/api/v1/studies/"}
        if options["demo"]:
            with database.set_up_lock():
                rows |= demo.prepare(address)
        if first_run.is_unclaimed():
            rows["Set up"] = address + first_run.set_up_path()
        if others:
            path = f"/s/{demo.EMPTY}/" if options["demo"] else "/"
            rows["From a phone"] = "  ".join(other + path for other in others)

        server = Server(listener, workers)
        if server.refitter:
            heartbeat.touch()  # It takes some seconds to start, and pages would call it missing.
        lines = [f"  {label + ':':<16}{value}" for label, value in rows.items()]
        self.stdout.write("\n".join([f"healthweights is running at {address}/", "", *lines]))
        if "Set up" in rows:
            self.stdout.write("\nOpen the set-up link to create the first account. It works once.")
        self.stdout.write("\nPress Ctrl-C to stop.")
        self.stdout.flush()
        server.run()
