"""Quotas as a grid: first what they go by, then the places in each cell."""

import re
from collections.abc import Collection, Sequence
from itertools import combinations, product
from math import prod
from typing import Any

from django import forms

from surveyapp.dashboard.editing import PlainForm
from surveyapp.studies.models import Sample
from surveyapp.studies.protocol import DECLINED, BackgroundQuestion, Protocol
from surveyapp.studies.recruitment import MAX_PLACES, Group, Quota
from surveyapp.studies.samples import change_sample

MAX_CELLS = 300
_BAND = re.compile(r"([0-9]{1,3})\s*(?:(?:[-\u2013]|to)\s*([0-9]{1,3})|\+|and over)")


def key_text(key: str) -> str:
    return key.replace("_", " ").capitalize()


def set_title(dimensions: Sequence[str]) -> str:
    return key_text(" by ".join(dimensions))


def band_text(group: Group) -> str:
    return f"{group.min_age or 0}" + ("+" if group.max_age is None else f"\u2013{group.max_age}")


def answer_texts(question: BackgroundQuestion) -> dict[str, str]:
    texts = {option.code: option.text for option in question.options}
    return texts | ({DECLINED: "Prefer not to say"} if question.may_decline else {})


def group_text(group: Group, protocol: Protocol, named: bool = False) -> str:
    texts = {question.key: answer_texts(question) for question in protocol.background}
    parts = {"age": band_text(group)} if "age" in group.dimensions else {}
    for key, codes in group.answers.items():
        parts[key] = " or ".join(texts.get(key, {}).get(code, code) for code in codes)
    return " · ".join(f"{key_text(key)}: {text}" if named else text for key, text in parts.items())


def replace_quotas(
    sample: Sample, sets: Collection[tuple[str, ...]], quotas: Sequence[Quota] = ()
) -> None:
    kept = [quota for quota in sample.recruitment.quotas if quota.dimensions not in sets]
    changed = {"quotas": [quota.model_dump() for quota in (*kept, *quotas)]}
    change_sample(sample, sample.name, sample.recruitment.model_dump() | changed)


class LayoutForm(PlainForm):
    by = forms.MultipleChoiceField(
        label="Set quotas by",
        widget=forms.CheckboxSelectMultiple,
        help_text="Age, and the single-choice questions asked before the valuation questions.",
        error_messages={"required": "Tick at least one."},
    )
    bands = forms.CharField(
        label="Age bands",
        required=False,
        max_length=500,
        help_text="For quotas by age. Separate them with commas: 18-34, 35-49, 50+",
    )
    layout = forms.ChoiceField(
        label="With more than one",
        initial="marginal",
        widget=forms.RadioSelect,
        choices=[
            ("marginal", "Marginal: each has its own places, such as 250 women"),
            ("crossed", "Crossed: places for every combination, such as 80 women aged 18 to 34"),
        ],
    )

    def __init__(self, protocol: Protocol, data: Any) -> None:
        super().__init__(data)
        self.questions = {q.key: q for q in protocol.asked("before") if q.type == "choice"}
        self.questions.pop("age", None)  # that name stands for the bands
        keys = [*(["age"] if protocol.asks_age else []), *self.questions]
        self.fields["by"].choices = [(key, key_text(key)) for key in keys]  # type: ignore[attr-defined]

    def clean_bands(self) -> list[Group]:
        if "age" not in self.cleaned_data.get("by", []):
            return []
        bands = []
        for text in filter(None, map(str.strip, re.split("[,;]", self.cleaned_data["bands"]))):
            match = _BAND.fullmatch(text)
            if not match or not int(match[1]) <= int(match[2] or 120) <= 120:
                raise forms.ValidationError(f"“{text}” is not an age band like 18-34 or 65+.")
            bands.append(Group(min_age=int(match[1]), max_age=int(match[2]) if match[2] else None))
        if not bands:
            raise forms.ValidationError("Type the age bands.")
        for one, other in combinations(bands, 2):
            if one.overlaps(other):
                raise forms.ValidationError(f"{band_text(one)} and {band_text(other)} overlap.")
        return bands

    def clean(self) -> None:
        if not self.errors and sum(prod(map(len, axes)) for axes in self.grids()) > MAX_CELLS:
            raise forms.ValidationError(f"That makes over {MAX_CELLS} quotas. Choose fewer.")

    def grids(self) -> list[list[list[Group]]]:
        """For each set of quotas its axes, and for each axis its groups."""
        axes = [
            self.cleaned_data["bands"]
            if key == "age"
            else [Group(answers={key: [option.code]}) for option in self.questions[key].options]
            for key in dict.fromkeys(self.cleaned_data["by"])
        ]
        return [axes] if self.cleaned_data["layout"] == "crossed" else [[axis] for axis in axes]


class PlacesForm(PlainForm):
    def __init__(self, sample: Sample, layout: LayoutForm, data: Any) -> None:
        super().__init__(data)
        self.sample, self.protocol = sample, sample.study.protocol
        self.cells: dict[str, Group] = {}
        self.initial = {_name(quota): quota.places for quota in sample.recruitment.quotas}
        self.tables = [self._table(axes) for axes in layout.grids()]
        self.sets = {cell.dimensions for cell in self.cells.values()}

    @property
    def displaced(self) -> list[str]:
        """Stored quotas on these dimensions that have no cell here."""
        return [
            f"{group_text(quota, self.protocol)} ({quota.places})"
            for quota in self.sample.recruitment.quotas
            if quota.dimensions in self.sets and _name(quota) not in self.cells
        ]

    def save(self) -> None:
        quotas = [
            Quota(**cell.model_dump(), places=self.cleaned_data[name])
            for name, cell in self.cells.items()
            if self.cleaned_data[name] is not None
        ]
        replace_quotas(self.sample, self.sets, quotas)

    def _table(self, axes: list[list[Group]]) -> dict[str, Any]:
        down, across = (axes[:-1], axes[-1]) if len(axes) > 1 else (axes, [Group()])
        return {
            "title": set_title([axis[0].dimensions[0] for axis in axes]),
            "columns": [group_text(group, self.protocol) or "Places" for group in across],
            "rows": [
                (
                    group_text(_crossed(*row), self.protocol),
                    [self._cell(_crossed(*row, column)) for column in across],
                )
                for row in product(*down)
            ],
        }

    def _cell(self, group: Group) -> forms.BoundField:
        name = _name(group)
        widget = forms.NumberInput({"aria-label": group_text(group, self.protocol)})
        self.fields[name] = forms.IntegerField(
            required=False, min_value=0, max_value=MAX_PLACES, widget=widget
        )
        self.cells[name] = group
        return self[name]


def _name(group: Group) -> str:
    return group.label.replace(", ", ":").replace(" ", ".")


def _crossed(*groups: Group) -> Group:
    ages = next((group for group in groups if "age" in group.dimensions), Group())
    answers = {key: codes for group in groups for key, codes in group.answers.items()}
    return ages.model_copy(update={"answers": answers})
