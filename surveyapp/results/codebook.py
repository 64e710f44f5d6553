"""What every column of an export means."""

from collections.abc import Iterable, Mapping

import pandas as pd

from estimation.answers.labels import Variable, Variables
from estimation.answers.tables import ORDER_UNKNOWN
from estimation.answers.writing import column_names
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import DECLINED, FLAGS, BackgroundQuestion

_NO_YES = {"false": "No", "true": "Yes"}
_LEVELS = {"1": "No problems", "2": "Slight", "3": "Moderate", "4": "Severe", "5": "Extreme"}
_STATE = Variable("Key of the health state")
_FRAMINGS = {"chronic": "For the rest of life", "temporary": "For a limited time"}
_QUESTION_TYPES = {"multiple": "multiple choice"}

_ANSWERS = {
    "respondent": Variable("Respondent's code, the same in every file"),
    "state": _STATE,
    "state_a": Variable("Key of the state shown first"),
    "state_b": Variable("Key of the state shown second"),
    "healthier": Variable("State judged healthier", "choice", {"a": "state_a", "b": "state_b"}),
    "framing": Variable("How long the states were said to last", "choice", _FRAMINGS),
    "retest": Variable("Repeats an earlier pair", "boolean", _NO_YES),
    "cases": Variable("Cases of the state that one programme prevents", "integer"),
    "deaths": Variable("Deaths that the other programme prevents", "integer"),
    "chosen": Variable(
        "Programme judged to give more health",
        "choice",
        {"deaths": "The one that prevents deaths", "cases": "The one that prevents cases"},
    ),
    "task": Variable(
        "Valuation task",
        "choice",
        {
            "vas": "Visual analogue scale: value is from 0 to 100",
            "sg": "Standard gamble: value is a utility",
            "tto": "Time trade-off: value is a utility",
            "pto1": "First person trade-off: value is a number of persons",
            "pto2": "Second person trade-off: value is a number of persons",
        },
    ),
    "value": Variable("The answer, on the scale of its task", "number"),
    "panel": Variable("Expert panel"),
    "round": Variable("Round, from 1", "integer"),
    "milder": Variable("Key of the indicator state on the milder side"),
    "worse": Variable("Key of the indicator state on the worse side"),
    "mobility": Variable("EQ-5D-5L level: mobility", "integer", _LEVELS),
    "self_care": Variable("EQ-5D-5L level: self-care", "integer", _LEVELS),
    "activities": Variable("EQ-5D-5L level: usual activities", "integer", _LEVELS),
    "pain": Variable("EQ-5D-5L level: pain or discomfort", "integer", _LEVELS),
    "anxiety": Variable("EQ-5D-5L level: anxiety or depression", "integer", _LEVELS),
    "source": Variable(
        "Where the answer came from",
        "choice",
        {"survey": "This survey", "imported": "A file", "simulated": "The simulator, not a person"},
    ),
    "version": Variable("Version of the questionnaire"),
    "flags": Variable("Respondent's quality flags, separated by ;", "multiple choice", FLAGS),
    "interviewer": Variable("Who led the interview"),
    "language": Variable("Code of the language shown"),
    "survey": Variable("Survey that an imported answer came from"),
    "file": Variable("File that an imported answer came from"),
    ORDER_UNKNOWN: Variable("true if the order shown is unknown, and state_a is the winner"),
    "position": Variable("Place of the question in the respondent's survey, from 1", "integer"),
    "step": Variable("Step within the question, from 1", "integer"),
    "design": Variable("How the pair was drawn: adaptive, uniform, floor or balanced"),
    "seconds": Variable("Seconds since the previous answer", "number"),
}
_STATES = {
    "key": _STATE,
    "name": Variable("Name, which respondents do not see"),
    "description": Variable("Lay description (en)"),
    "category": Variable("Group of states"),
    "series": Variable("Severity ladder that the state is on"),
    "severity_rank": Variable("Place on that ladder, from 1, the mildest", "integer"),
    "framings": Variable("Framings that suit the state", "choice", _FRAMINGS | {"both": "Either"}),
    "phe": Variable("Used in population health equivalence questions", "boolean", _NO_YES),
    "variant_of": Variable("Key of the state that this one rewords"),
    "reference_weight": Variable("Known weight to anchor on", "number"),
    "profile": Variable("EQ-5D profile"),
}
_WEIGHTS = {
    "state": _STATE,
    "weight": Variable("Disability weight, from 0 (full health) to 1 (dead)", "number"),
    "lower": Variable("Lower end of the weight's 95% interval", "number"),
    "upper": Variable("Upper end of the weight's 95% interval", "number"),
    "score": Variable("The state's value on the method's own scale", "number"),
    "se": Variable("Standard error of the score", "number"),
    "answers": Variable("Answers about the state", "integer"),
    "note": Variable("Why a figure is missing or doubtful"),
}


def answer_variables(study: Study, columns: Iterable[str]) -> Variables:
    samples = dict(study.samples.order_by("pk").values_list("slug", "name"))
    known = _ANSWERS | {"sample": Variable("Sample", "choice", samples)}
    known |= {question.key: _question(question) for question in study.protocol.background}
    other = Variable("From an imported file, or a question that is no longer asked")
    return {name: known.get(name, other) for name in columns}


def state_variables(columns: Iterable[str]) -> Variables:
    return {
        name: _STATES.get(name) or Variable(f"Lay description ({name.partition('_')[2]})")
        for name in columns
    }


def weight_variables(table: pd.DataFrame, method: str) -> Variables:
    own = Variable(f"A further figure of method {method}", "number")
    return {name: _WEIGHTS.get(name, own) for name in table}


def draw_variables(table: pd.DataFrame, quantity: str) -> Variables:
    draw = Variable(f"One replicate of every state's {quantity}", "number")
    return {name: _STATE if name == "state" else draw for name in table}


def codebook(files: Mapping[str, Variables], format: str) -> pd.DataFrame:
    """A row per column, or per code where it has codes. The draws share one row."""
    rows = []
    for file, variables in files.items():
        named = dict(zip(column_names(variables, format), variables.values(), strict=True))
        if file.startswith("draws"):
            state, first, *_ = names = list(named)
            named = {state: named[state], f"{first} to {names[-1]}": named[first]}
        for column, variable in named.items():
            about = (f"{file}.{format}", column, variable.label, variable.type)
            numbers = variable.numbers()
            codes = variable.codes.items() or [("", "")]
            rows += [(*about, code, meaning, numbers.get(code)) for code, meaning in codes]
    table = pd.DataFrame(rows, columns=list(CODEBOOK)).astype({"number": "Int64"})
    return table if format in ("dta", "sav") else table.drop(columns="number")


CODEBOOK = {
    "file": Variable("File"),
    "column": Variable("Column"),
    "label": Variable("What the column holds"),
    "type": Variable("Type of value"),
    "code": Variable("A value that the column can have"),
    "meaning": Variable("What that value means"),
    "number": Variable("The number under which that value is stored", "integer"),
}


def _question(question: BackgroundQuestion) -> Variable:
    codes = {option.code: option.text for option in question.options}
    codes |= {DECLINED: "Preferred not to say"} if question.may_decline else {}
    return Variable(question.text, _QUESTION_TYPES.get(question.type, question.type), codes)
