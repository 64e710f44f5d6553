"""The Activity tab: who changed what, newest first."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.urls import path

from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS

PER_PAGE = 50
COMMAND_LINE = "Command line"  # no username has a space


@study_view(MANAGERS)
def activity(request: HttpRequest, study: Study) -> HttpResponse:
    entries = study.audit_entries.all()
    names = entries.order_by("username").values_list("username", flat=True).distinct()
    people = {name or COMMAND_LINE: name for name in names}
    if person := request.GET.get("person", ""):
        entries = entries.filter(username=people[person]) if person in people else entries.none()
    return study_page(
        request,
        study,
        "team/activity",
        entries=Paginator(entries, PER_PAGE).get_page(request.GET.get("page")),
        people=list(people),
        person=person,
        command_line=COMMAND_LINE,
    )


urls = [path("", activity, name="activity")]
