"""Who changed what. Operations call `record`; whoever calls them says who is acting."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.contrib.auth.models import AnonymousUser, User

from surveyapp.studies.models import AuditEntry, Study

_actor: ContextVar[User | None] = ContextVar("actor", default=None)


@contextmanager
def acting_as(user: User | AnonymousUser) -> Iterator[None]:
    restore = _actor.set(user if isinstance(user, User) else None)
    try:
        yield
    finally:
        _actor.reset(restore)


def record(study: Study, summary: str) -> None:
    """One plain sentence, with no secret and nothing that identifies a respondent."""
    user = _actor.get()
    username = user.get_username() if user else ""
    AuditEntry.objects.create(study=study, user=user, username=username, summary=summary)
