from importlib import import_module

from django.apps import AppConfig


class HostingConfig(AppConfig):
    name = "surveyapp.hosting"

    def ready(self) -> None:
        # Shared tasks send through whichever Celery app is loaded. Loading ours here, not in the
        # package's __init__, spares the commands that only analyse files.
        import_module("surveyapp.celery")
