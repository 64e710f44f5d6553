"""Gunicorn, run inside this process, with the refit child under its care."""

import gc
import signal
import socket
from typing import Any

from django.conf import settings
from django.db import connections
from django.urls import reverse
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter

from surveyapp.hosting.logs import TokenHidingFormatter
from surveyapp.hosting.refitter import Refitter

THREADS = 8


class Site(BaseApplication):
    def __init__(self, listener: socket.socket, workers: int) -> None:
        self.options = {
            "bind": f"fd://{listener.detach()}",
            "workers": workers,
            "worker_class": "gthread",
            "threads": THREADS,
            "preload_app": True,
            "graceful_timeout": 8,  # Docker waits ten seconds before it kills.
            "accesslog": None,  # It would hold respondents' tokens and network addresses.
            "loglevel": "warning",
            "control_socket_disable": True,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        from surveyapp.wsgi import application

        reverse("healthz")  # Imports every view once, here, and not in each worker's first request.
        connections.close_all()  # Forked workers must not share a connection.
        gc.freeze()  # Workers' garbage collection then passes over all that is imported.
        return application


class Server(Arbiter):
    def __init__(self, listener: socket.socket, workers: int) -> None:
        super().__init__(Site(listener, workers))
        for handler in self.log.error_log.handlers:
            handler.setFormatter(TokenHidingFormatter("%(asctime)s %(levelname)s %(message)s"))
        self.refitter = None if settings.REDIS_URL else Refitter()
        self.under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN

    def manage_workers(self) -> None:
        super().manage_workers()  # Gunicorn calls this about once a second.
        if self.refitter:
            self.refitter.keep_alive()

    def stop(self, graceful: bool = True) -> None:
        if self.refitter:
            self.refitter.stop()
        super().stop(graceful)

    def handle_hup(self) -> None:
        # Gunicorn would reload, so closing the terminal would leave a server holding the port.
        if not self.under_nohup:
            self.handle_term()
