"""The tabs of a study's pages. Each is a module with `urls`, served under its own name."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS, MEMBERS, RESULT_READERS


class Area(NamedTuple):
    name: str  # its module, its part of the address, and the name of its first route
    label: str
    roles: Collection[str]
    applies: Callable[[Study], bool] | None = None  # if not, its tab shows only on its own pages


def has_meeting(study: Study) -> bool:
    versions = study.protocol.versions
    return any(block.type == "meeting" for version in versions for block in version.blocks)


def has_interviews(study: Study) -> bool:
    return study.protocol.interviewer_led or study.interviewers.exists()


OVERVIEW = Area("study", "Overview", MEMBERS)
AREAS: list[Area] = [
    OVERVIEW,
    Area("samples", "Samples", MEMBERS),
    Area("questionnaire", "Questionnaire", MEMBERS),
    Area("languages", "Languages", MANAGERS),
    Area("quality", "Quality", RESULT_READERS),
    Area("invitations", "Invitations", MANAGERS),
    Area("panels", "Panels", MANAGERS, has_meeting),
    Area("interviews", "Interviews", MEMBERS, has_interviews),
]
