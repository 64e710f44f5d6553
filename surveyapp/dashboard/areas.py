"""The tabs of a study's pages. Each is a module with `urls`, served under its own name."""

from collections.abc import Collection
from typing import NamedTuple

from surveyapp.studies.roles import MANAGERS, MEMBERS, RESULT_READERS


class Area(NamedTuple):
    name: str  # its module, its part of the address, and the name of its first route
    label: str
    roles: Collection[str]


OVERVIEW = Area("study", "Overview", MEMBERS)
AREAS: list[Area] = [
    OVERVIEW,
    Area("samples", "Samples", MEMBERS),
    Area("questionnaire", "Questionnaire", MEMBERS),
    Area("languages", "Languages", MANAGERS),
    Area("quality", "Quality", RESULT_READERS),
    Area("invitations", "Invitations", MANAGERS),
    Area("interviews", "Interviews", MEMBERS),
]
