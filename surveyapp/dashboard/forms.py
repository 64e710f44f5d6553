from django import forms
from django.contrib.auth.models import User
from django.db import transaction
from django.template.loader import render_to_string

from surveyapp.dashboard.editing import PlainForm
from surveyapp.studies.creation import create_study
from surveyapp.studies.models import Membership, Study
from surveyapp.studies.protocol_files import PRESETS, load_protocol

TOPICS = ("Who answers", "How long", "What it gives", "Choose it when")
GUIDES = {
    "europe-2015": (
        "The public, online",
        "About ten minutes",
        "Weights on the scale of a published set",
        "You want weights comparable with GBD. The usual choice",
    ),
    "gbd-2010": (
        "The public, online",
        "One short sitting",
        "Weights on a scale set by choices between health programmes",
        "The scale should come from your own respondents",
    ),
    "korea-2016-web": (
        "The public, online",
        "One short sitting",
        "Weights scaled between full health and being dead",
        "You have no reference weights, and want direct comparisons with death",
    ),
    "korea-2016-household": (
        "The public, with an interviewer",
        "One visit",
        "Weights from pairs, a rating scale and gambles",
        "People cannot be reached online, or you want to compare methods",
    ),
    "eq5d-2017": (
        "The public, online",
        "One short sitting, on four states",
        "Weights mapped from EQ-5D descriptions",
        "You have a few new states, beside some of known weight",
    ),
    "dutch-1997": (
        "Invited experts, with a moderator",
        "A meeting, then written rounds",
        "Weights on a scale that the panels deliberate",
        "The states need clinical knowledge to judge",
    ),
}


def _preset_choices() -> list[tuple[str, str]]:
    def label(name: str) -> str:
        guide = zip(TOPICS, GUIDES.get(name, ()), strict=False)
        context = {"protocol": load_protocol(name), "guide": list(guide)}
        return render_to_string("dashboard/protocol_choice.html", context)

    return [(name, label(name)) for name in dict.fromkeys([*GUIDES, *PRESETS])]


class TitleForm(PlainForm):
    title = forms.CharField(max_length=200)


class NamingForm(TitleForm):
    slug = forms.SlugField(
        label="Address",
        max_length=50,
        help_text="Ends the respondents' link, as in /s/pilot/. Use letters, digits and hyphens.",
        error_messages={"invalid": "Use only letters, digits and hyphens, with no spaces."},
    )


class NewStudyForm(NamingForm):
    preset = forms.ChoiceField(
        label="Protocol", choices=_preset_choices, initial="europe-2015", widget=forms.RadioSelect
    )
    field_order = ["preset"]

    @transaction.atomic
    def save(self, owner: User) -> Study:
        data = self.cleaned_data
        study = create_study(data["slug"], load_protocol(data["preset"]), title=data["title"])
        Membership.objects.create(study=study, user=owner, role=Membership.Role.OWNER)
        return study
