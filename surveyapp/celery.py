"""The Celery app. Messages only wake workers: the database is the record of work to do."""

import logging.config
import os
import ssl
from typing import Any
from urllib.parse import urlsplit

from celery import Celery, signals
from django.conf import settings

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "surveyapp.settings")

_encrypted = urlsplit(settings.REDIS_URL).scheme == "rediss"

app = Celery("surveyapp")
app.conf.update(
    # Left unset, Celery would look for RabbitMQ on this machine.
    broker_url=settings.REDIS_URL or "memory://",
    # Left unset, any certificate would be accepted. `ssl_` options in the address replace this.
    broker_use_ssl={"ssl_cert_reqs": ssl.CERT_REQUIRED} if _encrypted else False,
    # With a result backend or without these limits, a silent broker blocks a sender for minutes.
    task_ignore_result=True,
    task_publish_retry=False,
    broker_transport_options={"socket_timeout": 3, "socket_connect_timeout": 3, "max_retries": 0},
    # Workers and beat wait for Redis for as long as it takes.
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    # A long fit must not hold back messages that an idle worker could take.
    worker_prefetch_multiplier=1,
    beat_sync_every=1,  # The health check in docker-compose.yml reads the saved schedule's age.
    beat_schedule={
        "invitations": {
            "task": "surveyapp.fieldwork.tasks.send_invitations",
            "schedule": 30,
            "options": {"expires": 30},
        },
        "waiting": {
            "task": "surveyapp.results.tasks.start_waiting",
            "schedule": 3,
            "options": {"expires": 3},
        },
        "refit": {
            "task": "surveyapp.results.tasks.schedule_refits",
            "schedule": settings.REFIT_SECONDS,
            "options": {"expires": max(settings.REFIT_SECONDS, 60)},
        },
    },
)
app.autodiscover_tasks()


@signals.setup_logging.connect
def keep_our_logging(loglevel: int | str | None = None, **details: Any) -> None:
    """Celery would otherwise put in its own handlers, which hide no secrets."""
    logging.config.dictConfig(settings.LOGGING)
    logging.getLogger().setLevel(loglevel or logging.WARNING)
