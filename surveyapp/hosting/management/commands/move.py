from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from estimation.errors import InputError
from surveyapp.hosting.moving import move


class Command(BaseCommand):
    help = (
        "Copy everything in a SQLite file into the empty PostgreSQL database at DATABASE_URL. "
        "Stop the old server first: what it stores afterwards is not moved."
    )
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="healthweights.sqlite3, from a backup")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            rows = move(file)
        except InputError as error:
            raise CommandError(error) from None
        self.stdout.write(
            f"Moved everything. Studies: {rows['studies_study']:,}. "
            f"Respondents: {rows['fieldwork_respondent']:,}. "
            f"Answers: {rows['fieldwork_answer']:,}."
        )
