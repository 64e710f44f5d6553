"""Who is on a panel, and which studies have panels."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse

from surveyapp.dashboard.areas import has_meeting
from surveyapp.dashboard.pages import View, page, study_view
from surveyapp.fieldwork.invitations.inviting import link
from surveyapp.fieldwork.models import Invitation, Status
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.roles import MANAGERS

_ABSENT: dict[str, str] = {
    Status.STARTED: "Opening questions",
    Status.NO_CONSENT: "Declined",
    Status.SCREENED_OUT: "Screened out",
    Status.QUOTA_FULL: "Panel was full",
    Status.WITHDRAWN: "Withdrawn",
}


@dataclass(frozen=True)
class Member:
    invitation: Invitation
    name: str
    link: str
    respondent: int | None
    absence: str  # why they are not taking part; empty once they have joined


def roster(request: HttpRequest, sample: Sample) -> list[Member]:
    site = f"{request.scheme}://{request.get_host()}"
    found = []
    for number, each in enumerate(sample.invitations.select_related("respondent"), 1):
        person = getattr(each, "respondent", None)
        found.append(
            Member(
                each,
                # An address would end up on the projector.
                each.name or f"Panellist {number}",
                link(site, sample.study, each.token),
                person.pk if person else None,
                _ABSENT.get(person.status, "") if person else "Not joined",
            )
        )
    return found


def moderator_view(view: Callable[..., HttpResponse]) -> View:
    @study_view(MANAGERS)
    @wraps(view)
    def guarded(request: HttpRequest, study: Study, **arguments: Any) -> HttpResponse:
        if not has_meeting(study):
            reason = "This study's protocol has no meeting of an expert panel."
            return page(request, "refusal", 404, title="No panels", reason=reason)
        return view(request, study, **arguments)

    return guarded
