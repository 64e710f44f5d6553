"""A stored answer, in words that a reviewer can read."""

from typing import NamedTuple

from estimation.answers.tables import DEATHS, ORDER_UNKNOWN
from surveyapp.fieldwork.models import Answer

QUESTIONS = {
    "pair": "Pair",
    "check": "Check pair",
    "phe": "Population health",
    "eq5d": "EQ-5D-5L",
    "vas": "Visual analogue scale",
    "sg": "Standard gamble",
    "tto": "Time trade-off",
    "placement": "Placement",
}
TRADED = {"a": "Life in the state", "b": "The alternative", "equal": "About equal"}


class Line(NamedTuple):
    answer: Answer
    question: str
    states: list[tuple[str, bool]]  # each name, and whether it was chosen as the healthier
    reply: str


def describe(answer: Answer) -> Line:
    question = QUESTIONS.get(answer.question, answer.question.upper())
    states = [(answer.state.name, False)]
    if answer.second_state and not answer.third_state:
        first = answer.choice == "a"
        states = [(answer.state.name, first), (answer.second_state.name, not first)]
        return Line(answer, question, states, _side(answer))
    return Line(answer, question, states, _reply(answer))


def _side(answer: Answer) -> str:
    if str((answer.detail or {}).get(ORDER_UNKNOWN)).lower() == "true":
        return "Side not known"
    side = "First" if answer.choice == "a" else "Second"
    if answer.question == "check":
        return f"{side} ({'passed' if answer.value else 'failed'})"
    return side


def _reply(answer: Answer) -> str:
    if answer.second_state and answer.third_state:
        if answer.second_state == answer.third_state:
            return f"Level with {answer.second_state.name}"
        return f"Between {answer.second_state.name} and {answer.third_state.name}"
    if answer.question == "phe":
        deaths = f"{float((answer.detail or {}).get('deaths', DEATHS)):,.0f} deaths"
        cases = f"{answer.offer:,.0f} cases"
        chosen, other = (deaths, cases) if answer.choice == "deaths" else (cases, deaths)
        return f"Prevent {chosen}, not {other}"
    parts = [
        TRADED.get(answer.choice, answer.choice),
        "" if answer.offer is None else f"offer {answer.offer:g}",
        "" if answer.value is None else f"value {answer.value:g}",
    ]
    return ", ".join(filter(None, parts))
