"""The page of questions about the respondent."""

import re
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.http import QueryDict

from surveyapp.studies.languages import say
from surveyapp.studies.protocol import DECLINED, BackgroundQuestion

MAX_TEXT = 200


@dataclass(frozen=True)
class Field:
    """A background question with what was posted for it."""

    question: BackgroundQuestion
    posted: list[str]
    value: Any = None
    error: str = ""

    @property
    def options(self) -> list[tuple[str, str]]:
        options = [(option.code, say(option.text)) for option in self.question.options]
        if self.question.may_decline:
            options.append((DECLINED, say("Prefer not to say")))
        return options

    @property
    def described_by(self) -> str:
        """The IDs of the hint and the error, which a screen reader reads out with the question."""
        question = self.question
        typed = question.type in ("number", "text")
        hinted = question.may_decline if typed else question.type == "multiple"
        shown = {"hint": hinted, "error": self.error}
        return " ".join(f"{part}_{question.key}" for part in shown if shown[part])


def blank_fields(questions: list[BackgroundQuestion]) -> list[Field]:
    return [Field(question, []) for question in questions]


def posted_fields(questions: list[BackgroundQuestion], data: QueryDict) -> list[Field]:
    fields = []
    for question in questions:
        posted = [text.strip() for text in data.getlist(f"q_{question.key}") if text.strip()]
        try:
            fields.append(Field(question, posted, value=_clean(question, posted)))
        except ValidationError as error:
            fields.append(Field(question, posted, error=error.messages[0]))
    return fields


def _clean(question: BackgroundQuestion, posted: list[str]) -> Any:
    typed = question.type in ("number", "text")
    if question.may_decline and posted == ([] if typed else [DECLINED]):
        return DECLINED
    if not posted:
        raise ValidationError(say("Please answer this question."))
    if question.type == "number":
        return _clean_number(question, posted[0])
    if question.type == "text":
        if len(posted[0]) > MAX_TEXT:
            raise ValidationError(say("Please use {number} characters at most.", number=MAX_TEXT))
        return " ".join(re.sub(r"[\x00-\x1f]", " ", posted[0]).split())
    if DECLINED in posted and question.may_decline:
        raise ValidationError(say("Please choose either an answer or “Prefer not to say”."))
    codes = [option.code for option in question.options if option.code in posted]
    if len(codes) != len(posted) or (question.type == "choice" and len(codes) > 1):
        raise ValidationError(say("Please choose from the answers shown."))
    return codes if question.type == "multiple" else codes[0]


def _clean_number(question: BackgroundQuestion, text: str) -> int:
    try:
        number = int(text)
    except ValueError:
        number = None
    if number is None or not question.minimum <= number <= question.maximum:
        raise ValidationError(
            say(
                "Please enter a whole number from {minimum} to {maximum}.",
                minimum=question.minimum,
                maximum=question.maximum,
            )
        )
    return number
