"""The Settings tab: how a study's answers are turned into weights."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path

from estimation.anchoring.anchors import OWN_REFERENCE
from estimation.eq5d.value_sets import VALUE_SETS, read_coefficients
from estimation.methods import METHODS
from estimation.published import REFERENCES
from estimation.settings import BOOTSTRAP, MAX_DRAWS, MONTE_CARLO
from surveyapp.dashboard import uploads
from surveyapp.dashboard.editing import PlainForm, saved
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.results.analysis import reference_name
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import Analysis
from surveyapp.studies.roles import MANAGERS

OWN_SET = "own"
METHOD_CHOICES = [(name, f"{method.title} ({name})") for name, method in METHODS.items()]
GROUPINGS = ("sample", "language", "version", "framing", "interviewer", "survey")


class AnalysisForm(PlainForm):
    main = forms.ChoiceField(label="Main method", choices=METHOD_CHOICES)
    others = forms.MultipleChoiceField(
        label="Methods to fit beside it",
        choices=METHOD_CHOICES,
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    reference = forms.ChoiceField(
        label="Reference weights",
        choices=[(name, f"{name}: {source.split(',')[0]}") for name, source in REFERENCES.items()],
        help_text="Methods loess and eq5d take their scale from these. Others are compared.",
    )
    by = forms.ChoiceField(label="Compare groups by", required=False)
    include_unfinished = forms.BooleanField(
        label="Use the answers of people who stopped early", required=False
    )
    robust = forms.BooleanField(
        label="Allow for inattentive respondents (a robust fit)",
        required=False,
        help_text="In methods that use pairs, people who seem to answer at random count for less. "
        "The published studies did not do this.",
    )
    target_width = forms.FloatField(
        label="Target width",
        min_value=0.001,
        max_value=1,
        required=False,
        help_text="How narrow a weight's 95% interval should be. 0.05 is 0.20 to 0.25.",
    )
    intervals = forms.ChoiceField(
        label="Kind of interval",
        choices=[
            (BOOTSTRAP, "Bootstrap of respondents"),
            (MONTE_CARLO, "The European paper's simulation, for method loess"),
        ],
    )
    draws = forms.IntegerField(
        min_value=0,
        max_value=MAX_DRAWS,
        help_text="Burden models expect 1,000. With 0, there are no intervals.",
    )
    seed = forms.IntegerField(
        min_value=0,
        max_value=2**31 - 1,
        help_text="The same answers and seed give the same intervals.",
    )
    value_set = forms.ChoiceField(label="Value set", required=False)
    value_set_file = forms.FileField(
        label="Or upload your own",
        required=False,
        help_text="A spreadsheet with the columns term and coefficient.",
    )
    monotone = forms.BooleanField(label="Make the EQ-5D curve fall throughout", required=False)

    def __init__(self, study: Study, data: Any = None, files: Any = None) -> None:
        self.study, now = study, study.protocol.analysis
        has_own_set = isinstance(now.value_set, dict)
        initial = now.model_dump() | {"main": now.methods[0], "others": now.methods[1:]}
        super().__init__(
            data, files, initial=initial | ({"value_set": OWN_SET} if has_own_set else {})
        )
        asked = [
            question.key for question in study.protocol.background if question.type == "choice"
        ]
        columns = dict.fromkeys([*asked, *GROUPINGS, *filter(None, [now.by])])
        self._offer("by", {"": "Samples, if there are several"} | {c: c for c in columns})
        self._offer(
            "value_set",
            {"": "The default"}
            | {name: f"{name}: {source}" for name, source in VALUE_SETS.items()}
            | ({OWN_SET: "The study's own"} if has_own_set else {}),
        )

    def _offer(self, name: str, choices: dict[str, str]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = list(choices.items())

    def save(self) -> None:
        data, now = self.cleaned_data, self.study.protocol.analysis.model_dump()
        value_set = now["value_set"] if data["value_set"] == OWN_SET else data["value_set"] or None
        if data["value_set_file"]:
            value_set = read_coefficients(*uploads.read([data["value_set_file"]]))
        # Those that stay keep their order.
        others = [name for name in [*now["methods"], *METHODS] if name in data["others"]]
        new = {name: data[name] for name in Analysis.model_fields if name in data} | {
            "methods": list(dict.fromkeys([data["main"], *others])),
            "by": data["by"] or None,
            "value_set": value_set,
        }
        changed = ", ".join(name.replace("_", " ") for name in new if new[name] != now[name])
        change_protocol(self.study, f"Changed the analysis: {changed}.", analysis=now | new)


@study_view(MANAGERS)
def settings(request: HttpRequest, study: Study) -> HttpResponse:
    form = AnalysisForm(study, request.POST or None, request.FILES or None)
    if saved(form, form.save):
        messages.success(request, "Saved. The weights will be refitted with these settings.")
        return redirect("admin:analysis", study.slug)
    own_weights = reference_name(study) == OWN_REFERENCE
    return study_page(request, study, "analysis", form=form, own_weights=own_weights)


urls = [path("", settings, name="analysis")]
