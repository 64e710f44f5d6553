"""Exactly once: a page is accepted only by the request that moves the respondent's turn on."""

from typing import Any

from django.utils import timezone

from surveyapp.fieldwork.models import Answer, Respondent
from surveyapp.studies import direct


def advance(respondent: Respondent, answer: Answer | None = None, /, **changes: Any) -> bool:
    """Store both, unless another request has moved this respondent since it was read."""
    changes |= {"turn": respondent.turn + 1, "last_seen_at": timezone.now()}
    unmoved = {"id": respondent.pk, "turn": respondent.turn, "status": respondent.status}
    if not direct.update(Respondent, changes, answer, **unmoved):
        return False
    for name, value in changes.items():
        setattr(respondent, name, value)
    return True
