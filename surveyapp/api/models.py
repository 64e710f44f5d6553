from django.db import models
from knox.models import AuthToken


class Token(AuthToken):
    """A key to the API. Only its hash and its first characters are stored."""

    name = models.CharField(max_length=100)

    def __str__(self) -> str:
        return self.name
