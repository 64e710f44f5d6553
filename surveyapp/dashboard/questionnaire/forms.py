from typing import Any

from django import forms

from surveyapp.dashboard.editing import PlainForm, age_field
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.pages.common import own_address
from surveyapp.fieldwork.preview import start_preview
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Study


class ProtocolForm(PlainForm):
    """Its fields are top-level keys of the protocol."""

    def __init__(self, study: Study, data: Any = None) -> None:
        super().__init__(data, initial=study.protocol.model_dump(include=set(self.base_fields)))
        self.study = study

    def save(self) -> None:
        change_protocol(self.study, **self.cleaned_data)


class ConsentForm(ProtocolForm):
    consent = forms.CharField(
        label="Consent text, in English",
        max_length=10_000,
        widget=forms.Textarea({"rows": 12}),
        help_text="Leave an empty line between paragraphs. A changed text needs new translations.",
    )

    def clean_consent(self) -> str:
        # Browsers send CRLF, which would make an unchanged text a new, untranslated one.
        return str(self.cleaned_data["consent"]).replace("\r\n", "\n")


class LimitsForm(ProtocolForm):
    min_age = age_field("Youngest age")
    max_age = age_field("Oldest age")
    timeout_minutes = forms.IntegerField(
        label="Minutes of silence",
        min_value=1,
        max_value=525_600,
    )

    def clean(self) -> None:
        youngest, oldest = self.cleaned_data.get("min_age"), self.cleaned_data.get("max_age")
        if oldest is not None and (youngest or 0) > oldest:
            self.add_error("max_age", "This is below the youngest age.")


class PreviewForm(PlainForm):
    def __init__(self, study: Study, data: Any = None) -> None:
        super().__init__(data)
        self.samples = {sample.slug: sample for sample in study.samples.all()}
        choices = {
            "version": [(version.name, version.name) for version in study.protocol.versions],
            "language": [(code, language.name) for code, language in languages_of(study).items()],
            "sample": [(slug, sample.name) for slug, sample in self.samples.items()],
        }
        for name, options in choices.items():
            self.fields[name] = forms.ChoiceField(label=name.capitalize(), choices=options)
        self.address = ""

    def save(self) -> None:
        data = self.cleaned_data
        person = start_preview(self.samples[data["sample"]], data["version"], data["language"])
        self.address = own_address(person)
