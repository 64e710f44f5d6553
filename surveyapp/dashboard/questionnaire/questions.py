"""Editing the background questions."""

from collections.abc import Collection
from itertools import count
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.text import slugify

from surveyapp.dashboard.editing import PlainForm
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import DECLINED, TAKEN_COLUMNS, BackgroundQuestion
from surveyapp.studies.protocol_files import validated

TYPES = {
    "choice": "Choice",
    "multiple": "Multiple choice",
    "number": "Number",
    "text": "Short text",
}
MAX_OPTIONS = 50
SPARE_ROWS = 3


def store(study: Study, questions: list[BackgroundQuestion]) -> None:
    change_protocol(study, background=[question.model_dump() for question in questions])


def move(study: Study, question: BackgroundQuestion, step: int) -> None:
    """Swap it with its neighbour on the same page."""
    page = study.protocol.asked(question.when)
    place = page.index(question) + step
    if 0 <= place < len(page):
        swap = {question.key: page[place], page[place].key: question}
        store(study, [swap.get(each.key, each) for each in study.protocol.background])


def _made_name(text: str, fallback: str, taken: Collection[str]) -> str:
    stem = "_".join(slugify(text).split("-")[:4])[:28].strip("_") or fallback
    return next(name for n in count(1) if (name := f"{stem}_{n}" if n > 1 else stem) not in taken)


class QuestionForm(PlainForm):
    text = forms.CharField(label="Question, in English", max_length=1000)
    type = forms.ChoiceField(
        label="Kind of answer", choices=list(TYPES.items()), widget=forms.RadioSelect
    )
    when = forms.ChoiceField(
        label="Asked",
        choices=[
            (when, f"{when.capitalize()} the valuation questions") for when in ("before", "after")
        ],
        widget=forms.RadioSelect,
        help_text="Only questions asked before can decide eligibility and quotas.",
    )
    minimum = forms.IntegerField(label="Lowest", required=False)
    maximum = forms.IntegerField(label="Highest", required=False)
    may_decline = forms.BooleanField(
        label="Allow “Prefer not to say” (for a number or text, leaving it blank)", required=False
    )
    key = forms.RegexField(
        r"^[a-z][a-z0-9_]*$",
        label="Column name in exports (optional)",
        required=False,
        max_length=32,
        strip=True,
        help_text="Made from the question if left blank. Name the age question “age”.",
        error_messages={"invalid": "Use a to z, digits and underscores, starting with a letter."},
    )

    def __init__(
        self, study: Study, question: BackgroundQuestion | None, data: QueryDict | None
    ) -> None:
        self.study, self.question = study, question
        options = question.options if question else []
        self.codes = [option.code for option in options]
        initial: dict[str, Any] = {"type": "choice", "when": "before", "may_decline": True}
        if question:
            initial |= question.model_dump(exclude_defaults=True)
        for row, option in enumerate(options):
            initial |= {f"option_{row}": option.text, f"code_{row}": option.code}
        rows = len(options) + SPARE_ROWS + (0 if options else 2)
        if data:
            rows = sum(name.startswith("option_") for name in data)
            if "more" in data:
                initial, data, rows = {"key": initial.get("key")} | data.dict(), None, rows + 5
        super().__init__(data, initial=initial)
        self.rows = [self._row(row) for row in range(min(rows, MAX_OPTIONS))]
        if question:
            self.fields["key"].disabled = True
            self.fields["key"].label, self.fields["key"].help_text = "Column name in exports", ""

    def _row(self, row: int) -> dict[str, forms.BoundField]:
        self.fields[f"code_{row}"] = forms.CharField(required=False, widget=forms.HiddenInput)
        self.fields[f"option_{row}"] = forms.CharField(
            required=False,
            max_length=1000,
            widget=forms.TextInput({"aria-label": f"Option {row + 1}"}),
        )
        self.fields[f"order_{row}"] = forms.FloatField(
            required=False,
            initial=row + 1,
            widget=forms.NumberInput({"aria-label": f"Position of option {row + 1}"}),
        )
        return {part: self[f"{part}_{row}"] for part in ("code", "option", "order")}

    def save(self) -> None:
        data, questions = self.cleaned_data, self.study.protocol.background
        taken = {*TAKEN_COLUMNS, *(question.key for question in questions)}
        fields = {name: data[name] for name in ("text", "type", "when", "may_decline")}
        words = data["text"] if slugify(data["text"])[:1].isalpha() else f"q {data['text']}"
        fields["key"] = data["key"] or _made_name(words, "question", taken)
        if data["type"] == "number":
            fields |= {end: data[end] for end in ("minimum", "maximum") if data[end] is not None}
        elif data["type"] != "text":
            fields["options"] = self._options()
        new = validated(BackgroundQuestion, fields, "The question")
        if self.question:
            store(self.study, [new if each == self.question else each for each in questions])
        else:
            store(self.study, [*questions, new])

    def _options(self) -> list[dict[str, str]]:
        data, taken, placed = self.cleaned_data, {DECLINED, *self.codes}, []
        for row in range(len(self.rows)):
            if text := data[f"option_{row}"]:
                code, order = data[f"code_{row}"], data[f"order_{row}"]
                if code not in self.codes:
                    code = _made_name(text, "option", taken)
                taken.add(code)
                # On a tie, the row whose number was changed goes where it was sent.
                placed.append((row + 1 if order is None else order, -row, code, text))
        return [{"code": code, "text": text} for _, _, code, text in sorted(placed)]
