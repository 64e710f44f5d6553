"""The `healthweights` program."""

import os
import sys


def main() -> None:
    if sys.argv[1:2] == ["estimate"]:
        # Analysis of files needs no database, so it never pays for starting Django.
        from estimation.cli import main as analyse

        sys.exit(analyse(sys.argv[1:]))

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "surveyapp.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
