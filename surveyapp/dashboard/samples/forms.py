"""A sample's settings, those of its panel included."""

from typing import Any

from django import forms
from django.db import transaction
from django.http import QueryDict
from django.utils.html import format_html

from surveyapp.dashboard.editing import PlainForm, age_field
from surveyapp.dashboard.samples.quotas import answer_texts
from surveyapp.dashboard.samples.summary import WAYS_IN
from surveyapp.studies import samples
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.panels import MAX_VALUE, PRESETS
from surveyapp.studies.recruitment import MAX_PLACES, Recruitment

PROVIDERS = {"prolific": "Prolific", "dynata": "Dynata", "cint": "Cint", "other": "Custom"}
EXITS = {
    "completed": "Completed",
    "screened_out": "Screened out",
    "quota_full": "Quota full",
    "no_consent": "No consent",
    "poor_quality": "Poor quality",
}
_WAY_NOTES = {
    "open": "Anyone who has the link can take part.",
    "panel": "A provider sends its members with an ID, and takes them back at the end.",
    "invitation": "One link for each person, so that you get a response rate.",
}


def with_preset(posted: QueryDict) -> QueryDict:
    """What was typed, with the chosen provider's settings in place of the panel's."""
    data, provider = posted.copy(), posted["preset"]
    for name, value in _panel_fields(PRESETS.get(str(provider), {})).items():
        data[name] = value
    data["provider"] = str(provider) if provider in PRESETS else "other"
    return data


def _panel_fields(panel: dict[str, Any]) -> dict[str, str]:
    return {
        "provider": panel.get("provider", "other"),
        "id_parameter": panel.get("id_parameter", ""),
        "passed_through": ", ".join(panel.get("passed_through", [])),
        **{f"exit_{outcome}": panel.get("exits", {}).get(outcome, "") for outcome in EXITS},
    }


class SampleForm(PlainForm):
    name = forms.CharField(max_length=200, help_text="For your team. Respondents do not see it.")
    slug = forms.CharField(
        label="Address",
        max_length=50,
        help_text="Ends the link and names the sample in exports, such as nl or sweden-panel.",
    )
    target = forms.IntegerField(
        label="Target (optional)",
        required=False,
        min_value=1,
        max_value=MAX_PLACES,
        help_text="The sample closes itself when this many people have completed.",
    )
    languages = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick at least one language."},
    )
    first_language = forms.ChoiceField(
        label="Default language",
        required=False,
        help_text="For a browser that asks for none of the ticked languages.",
    )
    min_age = age_field("Youngest age")
    max_age = age_field("Oldest age")
    entry = forms.ChoiceField(
        label="Way in",
        widget=forms.RadioSelect,
        choices=[
            (way, format_html("<span>{}<small>{}</small></span>", label, _WAY_NOTES[way]))
            for way, label in WAYS_IN.items()
        ],
    )
    provider = forms.CharField(required=False, widget=forms.HiddenInput)
    id_parameter = forms.CharField(
        label="ID parameter", required=False, help_text="The name of the member's ID in the link."
    )
    passed_through = forms.CharField(
        label="Other parameters", required=False, help_text="Any more, separated by commas."
    )
    key = forms.CharField(
        label="Secret key",
        required=False,
        max_length=MAX_VALUE,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="Dynata and Cint give you one. It is never shown again.",
    )

    def __init__(self, study: Study, sample: Sample | None, data: QueryDict | None) -> None:
        self.study, self.sample = study, sample
        self.stored = stored = sample.recruitment if sample else Recruitment()
        initial = {
            **({"name": sample.name, "slug": sample.slug} if sample else {}),
            **stored.model_dump(include={"entry", "languages", "target"}),
            **stored.eligible.model_dump(include={"min_age", "max_age"}),
            **{f"eligible_{key}": codes for key, codes in stored.eligible.answers.items()},
            **_panel_fields(stored.panel.model_dump() if stored.panel else {}),
            "first_language": stored.languages[0] if len(stored.languages) > 1 else "",
        }
        if data and "preset" in data:
            initial, data = self._typed(with_preset(data), initial.get("slug")), None
        super().__init__(data, initial=initial)
        languages = [(code, language.name) for code, language in languages_of(study).items()]
        self.fields["languages"].choices = languages  # type: ignore[attr-defined]
        self.fields["first_language"].choices = [("", "The first one ticked"), *languages]  # type: ignore[attr-defined]
        for outcome, label in EXITS.items():
            self.fields[f"exit_{outcome}"] = forms.CharField(label=label, required=False)
        for question in study.protocol.asked("before"):
            if question.type in ("choice", "multiple"):
                self.fields[f"eligible_{question.key}"] = forms.MultipleChoiceField(
                    label=question.text,
                    required=False,
                    choices=list(answer_texts(question).items()),
                    widget=forms.CheckboxSelectMultiple,
                )
        if sample and samples.has_real_people(sample):
            self.fields["slug"].disabled = True
            self.fields["slug"].help_text = "Fixed, because people have come to this sample."
        if self._stored_key:
            self.fields["key"].help_text = "A key is stored. Leave this blank to keep it."

    @staticmethod
    def _typed(data: QueryDict, slug: Any) -> dict[str, Any]:
        lists = {name for name in data if name == "languages" or name.startswith("eligible_")}
        return {"slug": slug} | data.dict() | {name: data.getlist(name) for name in lists}

    @property
    def _stored_key(self) -> str:
        """One provider's key would sign another's exits wrongly, so it is not carried over."""
        panel = self.stored.panel
        return panel.key if panel and panel.provider == self["provider"].value() else ""

    @property
    def exits(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("exit_")]

    @property
    def screeners(self) -> list[forms.BoundField]:
        return [field for field in self if field.name.startswith("eligible_")]

    def clean(self) -> None:
        data, protocol = self.cleaned_data, self.study.protocol
        if data.get("entry") == "panel":
            for name in ("id_parameter", "exit_completed"):
                if data.get(name) == "":
                    self.add_error(name, "A panel link needs this.")
        if data.get("first_language") not in ("", None, *data.get("languages", [])):
            self.add_error("first_language", "Choose one of the ticked languages.")
        if (data.get("min_age") or 0) > (protocol.max_age or 120):
            self.add_error("min_age", f"The study takes nobody over {protocol.max_age}.")
        if data.get("max_age") is not None and data["max_age"] < (protocol.min_age or 0):
            self.add_error("max_age", f"The study takes nobody under {protocol.min_age}.")

    @transaction.atomic
    def save(self) -> None:
        data = self.cleaned_data
        ticked = {
            field.name.removeprefix("eligible_"): data[field.name] for field in self.screeners
        }
        recruitment = self.stored.model_dump() | {
            "entry": data["entry"],
            "panel": self._panel() if data["entry"] == "panel" else None,
            "languages": sorted(data["languages"], key=lambda code: code != data["first_language"]),
            "target": data["target"],
            "eligible": {
                "min_age": data["min_age"],
                "max_age": data["max_age"],
                "answers": {key: codes for key, codes in ticked.items() if codes},
            },
        }
        slug = data["slug"].lower()
        if self.sample is None:
            self.sample = samples.add_sample(self.study, slug, data["name"], recruitment)
            return
        self.sample = samples.change_sample(self.sample, data["name"], recruitment)
        if slug != self.sample.slug:
            samples.move_sample(self.sample, slug)

    def _panel(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            "provider": data["provider"] or "other",
            "id_parameter": data["id_parameter"],
            "passed_through": data["passed_through"].replace(",", " ").split(),
            "exits": {
                outcome: address for outcome in EXITS if (address := data[f"exit_{outcome}"])
            },
            "key": data["key"] or self._stored_key,
        }


class EraseForm(PlainForm):
    panel_id = forms.CharField(
        label="Panel ID", max_length=MAX_VALUE, help_text="Exactly as the provider gives it."
    )
