"""Making and checking tokens."""

from datetime import timedelta

from django.contrib.auth.models import User
from knox.auth import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from estimation.errors import InputError
from surveyapp.api.models import Token

DEFAULT_NAME = "API token"
DEFAULT_DAYS = 365
MAX_DAYS = 3650


def create_token(user: User, name: str = DEFAULT_NAME, days: int = DEFAULT_DAYS) -> str:
    """Returns the key, which cannot be recovered later."""
    name = name.strip()
    if not user.is_active:
        raise InputError(f"{user.username} is deactivated, so a token would not work.")
    if not 1 <= days <= MAX_DAYS:
        raise InputError(f"A token lasts from 1 to {MAX_DAYS:,} days, not {days}.")
    if not (1 <= len(name) <= 100 and name.isprintable()):
        raise InputError("A token's name is one line of 1 to 100 characters.")
    _, key = Token.objects.create(user=user, name=name, expiry=timedelta(days=days))
    return key


class KeyAuthentication(TokenAuthentication):
    def authenticate_credentials(self, token: bytes) -> tuple[User, Token]:
        refusal = AuthenticationFailed(
            "This token is unknown, has expired, or belongs to a deactivated user."
        )
        if not token.isalnum():  # Knox would crash on bytes that are not text
            raise refusal
        try:
            return super().authenticate_credentials(token)
        except AuthenticationFailed:
            raise refusal from None
