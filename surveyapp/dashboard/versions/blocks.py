"""A block's form and description, both made from the fields of its question type."""

from typing import Any, Literal, get_args, get_origin

from django import forms
from pydantic.fields import FieldInfo

from surveyapp.dashboard.editing import PlainForm
from surveyapp.fieldwork.questions import QUESTION_TYPES
from surveyapp.studies.protocol import Block
from surveyapp.studies.protocol_files import validated


class LinesField(forms.CharField):
    widget = forms.Textarea({"rows": 5})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(map(str, value)) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        return [line.strip() for line in super().clean(value).splitlines() if line.strip()]


class BlockForm(PlainForm):
    def __init__(self, kind: str, place: int, data: Any = None, initial: Any = None) -> None:
        super().__init__(data, initial=initial, prefix=f"block{place}")
        self.kind, self.question = kind, QUESTION_TYPES[kind]
        self.title = self.question.label
        self.fields.update({name: _field(info) for name, info in _settings(self.question).items()})

    def block(self) -> dict[str, Any]:
        data = {"type": self.kind, **self.cleaned_data}
        return validated(self.question, data, self.title).model_dump(mode="json")

    def as_typed(self) -> dict[str, Any]:
        return {"type": self.kind} | {field.name: field.value() for field in self}


def described(block: Block) -> list[str]:
    """Its settings in words, less the count and those that are off."""
    words = []
    for name, info in _settings(type(block)).items():
        value = getattr(block, name)
        if name != "count" and value:
            text = ", ".join(map(str, value)) if isinstance(value, list) else value
            words.append(str(info.title) if value is True else f"{info.title}: {text}")
    return words


def _settings(question: type[Block]) -> dict[str, FieldInfo]:
    return {name: info for name, info in question.model_fields.items() if name != "type"}


def _field(info: FieldInfo) -> forms.Field:
    """The form reads the type of a value. Its question checks the rest."""
    options: dict[str, Any] = {
        "label": info.title,
        "help_text": info.description or "",
        "initial": None if info.is_required() else info.default,
    }
    kind: Any = get_origin(info.annotation) or info.annotation
    if kind is bool:
        return forms.BooleanField(required=False, **options)
    if kind is Literal:
        choices = [(word, word.capitalize()) for word in get_args(info.annotation)]
        return forms.ChoiceField(choices=choices, **options)
    if kind is list:
        options["help_text"] = "One on each line."
        return LinesField(max_length=20_000, **options)
    limits = {
        limit: getattr(rule, bound)
        for rule in info.metadata
        for bound, limit in (("ge", "min_value"), ("le", "max_value"))
        if hasattr(rule, bound)
    }
    return (forms.IntegerField if kind is int else forms.FloatField)(**options, **limits)
