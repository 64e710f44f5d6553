from typing import Any

from django import forms
from django.contrib.auth.models import User
from django.db import transaction
from django.utils.html import format_html

from estimation.answers import limits
from estimation.answers.sources import Upload
from estimation.answers.tables import StateInfo
from estimation.errors import InputError
from surveyapp.studies.creation import create_study
from surveyapp.studies.models import Membership, Study
from surveyapp.studies.protocol_files import PRESETS, load_protocol


def _preset_choices() -> list[tuple[str, str]]:
    protocols = {name: load_protocol(name) for name in PRESETS}
    return [
        (name, format_html("<span>{}<small>{}</small></span>", protocol.title, protocol.summary))
        for name, protocol in protocols.items()
    ]


class NewStudyForm(forms.Form):
    title = forms.CharField(max_length=200)
    slug = forms.SlugField(
        label="Address",
        max_length=50,
        help_text="Ends the respondents' link, as in /s/pilot/. Use letters, digits and hyphens.",
        error_messages={"invalid": "Use only letters, digits and hyphens, with no spaces."},
    )
    preset = forms.ChoiceField(
        label="Protocol", choices=_preset_choices, initial="europe-2015", widget=forms.RadioSelect
    )
    states = forms.FileField(
        label="Your own health states (optional)",
        required=False,
        help_text=(
            "A CSV, Excel, Stata or SPSS file with the columns key, name and description. Without "
            "one, the study uses the protocol's catalogue, whose descriptions are model-written."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""
        self.notes: list[str] = []  # what the reader has to say about the file

    def clean_states(self) -> list[StateInfo] | None:
        from estimation.answers.files import read_states

        file = self.cleaned_data["states"]
        if file is None:
            return None
        try:
            limits.check_limit(file.name, file.size, limits.MAX_BYTES, "bytes", "Shorten it.")
            found = read_states(Upload(file.name, file.read()))
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        self.notes = list(found.notes)
        return list(found.states)

    @transaction.atomic
    def save(self, owner: User) -> Study:
        data = self.cleaned_data
        protocol = load_protocol(data["preset"])
        study = create_study(data["slug"], protocol, data["states"], data["title"])
        Membership.objects.create(study=study, user=owner, role=Membership.Role.OWNER)
        return study
