"""The child process that refits and sends invitations when there is no Celery worker."""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable

import django
from django.conf import settings
from django.db import connections

from surveyapp.environment import PACKAGE

logger = logging.getLogger("surveyapp.hosting.refitter")

MAIL_SECONDS = 5
POLL_SECONDS = 1  # for fits that somebody has asked for
RESTART_SECONDS = 2  # The shortest time between starts, should the child keep dying.


class Refitter:
    """The server's handle on the child."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._next_start = 0.0

    def keep_alive(self) -> None:
        if time.monotonic() < self._next_start or (self._child and self._child.poll() is None):
            return
        if self._child:
            logger.warning("The refit process ended. Starting another.")
        self._next_start = time.monotonic() + RESTART_SECONDS
        self._child = subprocess.Popen(
            [sys.executable, "-m", __name__, str(os.getpid())],
            stdin=subprocess.DEVNULL,
            # `-m` imports from the working folder first, so make that the one we came from.
            cwd=PACKAGE.parent,
            env=os.environ | {"HEALTHWEIGHTS_DATA": str(settings.DATA_FOLDER)},
        )

    def stop(self) -> None:
        if self._child:
            self._child.kill()  # A fit cut short is taken up again when its lease runs out.
            self._child.wait()


def _exit_with(parent: int) -> None:
    # A server that is killed outright cannot stop us, so watch for being orphaned.
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(0)


def _send_forever(send_due: Callable[[], None]) -> None:
    while True:
        try:
            send_due()
        except Exception:
            logger.exception("Sending invitations failed. Trying again in %s s.", MAIL_SECONDS)
        connections.close_all()
        time.sleep(MAIL_SECONDS)


def _refit_forever(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C reaches us too: go without a traceback.
    threading.Thread(target=_exit_with, args=[parent], daemon=True).start()
    os.nice(10)  # Respondents come first.
    django.setup()
    from surveyapp.fieldwork.invitations.sending import send_due
    from surveyapp.results.refit import refit_due, run_waiting

    # In a thread, so that a long fit and a slow mail server do not hold each other up.
    threading.Thread(target=_send_forever, args=[send_due], daemon=True).start()

    next_look = 0.0
    while True:
        scheduled = time.monotonic() >= next_look
        try:
            if scheduled:
                refit_due()
            else:
                run_waiting()
        except Exception:
            logger.exception("Refitting failed. Trying again shortly.")
            connections.close_all()
            time.sleep(RESTART_SECONDS)
        if scheduled:
            connections.close_all()
            next_look = time.monotonic() + settings.REFIT_SECONDS
        time.sleep(min(POLL_SECONDS, settings.REFIT_SECONDS))


if __name__ == "__main__":
    _refit_forever(parent=int(sys.argv[1]))
