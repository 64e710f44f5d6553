from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from estimation.errors import InputError
from surveyapp.hosting.backups import back_up


class Command(BaseCommand):
    help = "Copy the SQLite database and the secret key to a new folder. The server may be running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path, help="the folder to make")

    def handle(self, *args: Any, folder: Path, **options: Any) -> None:
        try:
            back_up(folder)
        except InputError as error:
            raise CommandError(error) from None
        self.stdout.write(f"Backed up to {folder}. Keep it private: it holds respondents' data.")
