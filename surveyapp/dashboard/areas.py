"""The tabs of a study's pages. Each is a module with `urls`, served under its own name."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS, MEMBERS, RESULT_READERS


class Area(NamedTuple):
    name: str  # its module, its part of the address, and the name of its first route
    group: str  # the tab that it is under
    label: str
    roles: Collection[str]
    applies: Callable[[Study], bool] | None = None  # if not, its tab shows only on its own pages


def has_meeting(study: Study) -> bool:
    versions = study.protocol.versions
    return any(block.type == "meeting" for version in versions for block in version.blocks)


def has_interviews(study: Study) -> bool:
    return study.protocol.interviewer_led or study.interviewers.exists()


GROUPS = ("Overview", "Set up", "Fieldwork", "Results", "Publish", "Team")
OVERVIEW = Area("study", "Overview", "Overview", MEMBERS)
AREAS: list[Area] = [
    OVERVIEW,
    Area("states", "Set up", "States", MEMBERS),
    Area("versions", "Set up", "Versions", MEMBERS),
    Area("samples", "Set up", "Samples", MEMBERS),
    Area("plan", "Set up", "Sample size", RESULT_READERS),
    Area("questionnaire", "Set up", "Questionnaire", MEMBERS),
    Area("languages", "Set up", "Languages", MANAGERS),
    Area("progress", "Fieldwork", "Progress", MEMBERS),
    Area("quality", "Fieldwork", "Quality", RESULT_READERS),
    Area("invitations", "Fieldwork", "Invitations", MANAGERS),
    Area("panels", "Fieldwork", "Panels", MANAGERS, has_meeting),
    Area("interviews", "Fieldwork", "Interviews", MEMBERS, has_interviews),
    Area("imports", "Fieldwork", "Other surveys", MANAGERS),
    Area("weights", "Results", "Weights", RESULT_READERS),
    Area("methods", "Results", "Methods", RESULT_READERS),
    Area("diagnostics", "Results", "Diagnostics", RESULT_READERS),
    Area("compare", "Results", "Compare", RESULT_READERS),
    Area("analysis", "Results", "Settings", MANAGERS),
    Area("publish", "Publish", "Report", RESULT_READERS),
    Area("data", "Publish", "Data", RESULT_READERS),
    Area("releases", "Publish", "Releases", RESULT_READERS),
    Area("team", "Team", "Members", MANAGERS),
    Area("activity", "Team", "Activity", MANAGERS),
]
