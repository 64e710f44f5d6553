"""Where each column of the public answer files is kept in an `Answer`.

Reading follows this table one way, and importing the other.
"""

from typing import Any, NamedTuple

from estimation.answers.tables import COLUMNS, DEATHS

STATE = "state"  # a key in files, and a state's id in the database
TEXT = "text"
DETAIL = "detail"


class Place(NamedTuple):
    field: str
    dtype: str = TEXT  # STATE, TEXT or a NumPy type
    digit: int | None = None  # the value is this digit of the field
    usual: Any = None  # DETAIL holds the value, under the column's name, unless it is this one


_STATE = Place("state_id", STATE)
_ROUND = Place("round", "int64")

MAPPINGS: dict[str, dict[str, Place]] = {
    "pairs": {
        "state_a": _STATE,
        "state_b": Place("second_state_id", STATE),
        "healthier": Place("choice"),
        "framing": Place("framing"),
        "retest": Place("retest", "bool"),
    },
    "phe": {
        "state": _STATE,
        "cases": Place("offer", "int64"),
        "chosen": Place("choice"),
        "deaths": Place(DETAIL, "int64", usual=DEATHS),
    },
    "ratings": {
        "state": _STATE,
        "task": Place("question"),
        "value": Place("value", "float64"),
        "panel": Place(DETAIL, usual=""),
        "round": _ROUND,
    },
    "placements": {
        "state": _STATE,
        "milder": Place("second_state_id", STATE),
        "worse": Place("third_state_id", STATE),
        "round": _ROUND,
    },
    "eq5d": {
        "state": _STATE,
        **{name: Place("choice", "int64", digit) for digit, name in enumerate(COLUMNS["eq5d"][2:])},
    },
}

# The question type of an imported answer. A rating's is its task.
QUESTIONS = {"pairs": "pair", "phe": "phe", "placements": "placement", "eq5d": "eq5d"}
