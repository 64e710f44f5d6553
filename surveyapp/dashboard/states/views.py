from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from estimation.answers.states import MAX_DESCRIPTION_LENGTH, MAX_NAME_LENGTH
from estimation.answers.tables import RESERVED_KEYS
from estimation.errors import InputError
from surveyapp.dashboard.editing import PlainForm, reporting
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.fieldwork.editing import states as state_changes
from surveyapp.fieldwork.editing.wording import NeedsConfirmation
from surveyapp.studies.models import SOURCE_LANGUAGE, State, Study, Wording
from surveyapp.studies.roles import MANAGERS, has_role
from surveyapp.studies.states import known_weights, state_infos


class StateForm(PlainForm):
    name = forms.CharField(max_length=MAX_NAME_LENGTH, help_text="Used in tables and charts.")
    description = forms.CharField(
        max_length=MAX_DESCRIPTION_LENGTH,
        widget=forms.Textarea({"rows": 4}),
        help_text="What respondents read, in English. Keep it short and in everyday words.",
    )
    framings = forms.ChoiceField(
        label="Asked as",
        choices=[
            ("both", "Lifelong or temporary"),
            ("chronic", "Lifelong only"),
            ("temporary", "Temporary only"),
        ],
    )
    phe = forms.TypedChoiceField(
        label="In population health equivalence (PHE) questions",
        choices=[(True, "Yes"), (False, "No")],
        coerce=lambda value: value == "True",
    )
    reference_weight = forms.FloatField(
        required=False,
        min_value=0,
        max_value=1,
        help_text="A known weight to anchor on, from 0 to 1. Leave it empty if there is none.",
    )

    def __init__(self, state: State, data: Any) -> None:
        infos = state_infos(state.study)
        english = next(i for i in infos if i.key == state.key).descriptions.get(SOURCE_LANGUAGE)
        weight = known_weights(state.study, infos).get(state.key)
        super().__init__(
            data, initial=vars(state) | {"description": english, "reference_weight": weight}
        )
        if state.key in RESERVED_KEYS:
            self.fields = {name: self.fields[name] for name in ("name", "description")}


def tell(request: HttpRequest, notes: list[str]) -> None:
    for note in notes:
        messages.warning(request, note)


@study_view()
def state_list(request: HttpRequest, study: Study) -> HttpResponse:
    english = Wording.objects.filter(state=OuterRef("pk"), language=SOURCE_LANGUAGE)
    rows = study.states.annotate(description=Subquery(english.values("description")))
    states: list[Any] = list(rows.select_related("variant_of"))
    weights = known_weights(study, states)
    search = request.GET.get("q", "").strip()

    def matches(state: Any) -> bool:
        text = f"{state.key} {state.name} {state.category} {state.description}".casefold()
        return all(word in text for word in search.casefold().split())

    return study_page(
        request,
        study,
        "states/list",
        rows=[(state, weights.get(state.key)) for state in states if matches(state)],
        total=len(states),
        retired=sum(state.retired for state in states),
        search=search,
        needed=study.protocol.needs(),
        may_manage=has_role(request.user, study, MANAGERS),
    )


@study_view(MANAGERS)
def edit(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    state = get_object_or_404(study.states, pk=pk)
    form = StateForm(state, request.POST or None)
    makes_variant = False
    if form.is_valid():
        changed = {name: form.cleaned_data[name] for name in {*form.changed_data, "description"}}
        try:
            notes = state_changes.edit_state(state, confirmed="variant" in request.POST, **changed)
        except NeedsConfirmation:
            makes_variant = True
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, "The state is saved.")
            tell(request, notes)
            return redirect("admin:states", study.slug)
    context: dict[str, Any] = {"state": state, "form": form, "makes_variant": makes_variant}
    return study_page(request, study, "states/edit", **context)


@require_POST
@study_view(MANAGERS)
def remove(request: HttpRequest, study: Study) -> HttpResponse:
    ticked = set(request.POST.get("keys", "").split("\n")) | set(request.POST.getlist("key"))
    ticked = {key.strip() for key in ticked}
    states = [state for state in study.states.all() if state.key in ticked]
    if states and "keys" not in request.POST:
        keys = "\n".join(state.key for state in states)
        return study_page(request, study, "states/remove", states=states, keys=keys)
    with reporting(request, "These states are no longer asked."):
        tell(request, state_changes.remove_states(study, [state.key for state in states]))
    return redirect("admin:states", study.slug)


@require_POST
@study_view(MANAGERS)
def restore(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    with reporting(request, "The state is asked again."):
        tell(request, state_changes.restore_state(get_object_or_404(study.states, pk=pk)))
    return redirect("admin:states", study.slug)
