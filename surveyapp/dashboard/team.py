"""The Team tab: who belongs to a study, and in which role."""

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from surveyapp.dashboard.editing import PlainForm, reporting, saved
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.studies import members
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS, OWNERS, Role, has_role

DUTIES = {
    "Owner": "Does all that a coordinator does, and manages the team.",
    "Coordinator": "Sets up and runs the study, interviews, and reads its results.",
    "Interviewer": "Leads interviews and sees their own figures, but no weights.",
    "Analyst": "Reads results and downloads data, but changes nothing.",
}


class MemberForm(PlainForm):
    username = forms.CharField(max_length=150)
    password = forms.CharField(
        required=False,
        strip=False,
        max_length=200,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="For a new account. Leave it empty to add an existing one.",
    )
    role = forms.ChoiceField(choices=Role.choices, initial=Role.ANALYST)


@study_view(MANAGERS)
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    return _page(request, study, MemberForm())


@sensitive_post_parameters("password")
@require_POST
@study_view(OWNERS)
def add(request: HttpRequest, study: Study) -> HttpResponse:
    form = MemberForm(request.POST)
    if form.is_valid() and not request.user.is_superuser:
        # Anyone can own a study, so an owner must not undo an administrator's decision.
        name = User.normalize_username(form.cleaned_data["username"])
        if User.objects.filter(username=name, is_staff=False).exists():
            form.add_error(None, f"Only an administrator can let {name} into the dashboard.")
    if not saved(form, lambda: members.add_member(study, **form.cleaned_data)):
        return _page(request, study, form, status=400)
    messages.success(request, f"Added {form.cleaned_data['username']} to the team.")
    return redirect("admin:team", study.slug)


@require_POST
@study_view(OWNERS)
def change_role(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    member = get_object_or_404(study.memberships, pk=pk)
    with reporting(request, f"The role of {member.user} is saved."):
        members.change_role(member, request.POST.get("role", ""))
    return _back(request, study)


@require_POST
@study_view(OWNERS)
def remove(request: HttpRequest, study: Study, pk: int) -> HttpResponse:
    member = get_object_or_404(study.memberships, pk=pk)
    with reporting(request, f"Removed {member.user} from the team. Their account remains."):
        members.remove_member(member)
    return _back(request, study)


def _back(request: HttpRequest, study: Study) -> HttpResponse:
    if has_role(request.user, study, MANAGERS):
        return redirect("admin:team", study.slug)
    return redirect("admin:index")


def _page(request: HttpRequest, study: Study, form: MemberForm, status: int = 200) -> HttpResponse:
    return study_page(
        request,
        study,
        "team/members",
        status,
        members=study.memberships.select_related("user").order_by("user__username"),
        may_change=has_role(request.user, study, OWNERS),
        roles=Role.choices,
        duties=DUTIES,
        form=form,
    )


urls = [
    path("", overview, name="team"),
    path("add/", add, name="team_add"),
    path("<int:pk>/role/", change_role, name="team_role"),
    path("<int:pk>/remove/", remove, name="team_remove"),
]
