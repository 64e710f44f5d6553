"""The question types. Each is one module, one template and one line here."""

from surveyapp.fieldwork.questions.base import Question
from surveyapp.fieldwork.questions.check import Check
from surveyapp.fieldwork.questions.eq5d import Eq5d
from surveyapp.fieldwork.questions.meeting import MeetingBlock
from surveyapp.fieldwork.questions.pair import Pair
from surveyapp.fieldwork.questions.phe import Phe
from surveyapp.fieldwork.questions.placement import Placement
from surveyapp.fieldwork.questions.sg import Sg
from surveyapp.fieldwork.questions.tto import Tto
from surveyapp.fieldwork.questions.vas import Vas

QUESTION_TYPES: dict[str, type[Question]] = {
    "pair": Pair,
    "phe": Phe,
    "check": Check,
    "eq5d": Eq5d,
    "vas": Vas,
    "sg": Sg,
    "tto": Tto,
    "meeting": MeetingBlock,
    "placement": Placement,
}
