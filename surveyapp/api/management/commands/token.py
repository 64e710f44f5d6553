from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser

from estimation.errors import InputError
from surveyapp.api.tokens import DEFAULT_DAYS, DEFAULT_NAME, create_token


class Command(BaseCommand):
    help = "Make keys to the API."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        create = actions.add_parser("create", help="make a token and print its key")
        create.add_argument("username")
        create.add_argument("--name", default=DEFAULT_NAME, help="what the token is for")
        create.add_argument(
            "--days", type=int, default=DEFAULT_DAYS, help="how long it lasts (default %(default)s)"
        )

    def handle(self, *args: Any, username: str, name: str, days: int, **options: Any) -> None:
        user = User.objects.filter(username=username).first()
        if user is None:
            raise CommandError(
                f"There is no user named {username}. "
                "Add one under /admin/ or with `healthweights createsuperuser`."
            )
        try:
            self.stdout.write(create_token(user, name, days))
        except InputError as error:
            raise CommandError(error) from None
