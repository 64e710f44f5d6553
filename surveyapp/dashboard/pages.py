"""What every page shares: the admin's frame, and who may see and do what."""

from collections.abc import Callable, Collection
from functools import wraps
from typing import Any
from urllib.parse import urlsplit

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse

from surveyapp.dashboard.areas import AREAS, GROUPS, OVERVIEW
from surveyapp.studies.audit import acting_as
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MEMBERS, has_role

View = Callable[..., HttpResponse]


def page(request: HttpRequest, name: str, status: int = 200, **context: Any) -> TemplateResponse:
    context = admin.site.each_context(request) | context
    return TemplateResponse(request, f"dashboard/{name}.html", context, status=status)


def study_page(
    request: HttpRequest, study: Study, name: str, status: int = 200, **context: Any
) -> TemplateResponse:
    """A page whose template extends dashboard/study.html, under the tab that its address is in."""
    assert request.resolver_match
    part = request.resolver_match.route.split("/")[3]
    current = next((area for area in AREAS if area.name == part), OVERVIEW)
    role = study.memberships.filter(user=request.user.pk).values_list("role", flat=True).first()
    offered = [
        area
        for area in AREAS
        if request.user.is_superuser or role in area.roles
        if area is current or area.applies is None or area.applies(study)
    ]
    by_group = {group: [area for area in offered if area.group == group] for group in GROUPS}
    navigation = {
        "groups": [areas[0] for areas in by_group.values() if areas],
        "areas": by_group[current.group],
        "current": current,
    }
    title = study.title if current is OVERVIEW else f"{current.label}: {study.title}"
    frame = {"title": title, "study": study, "navigation": navigation}
    return page(request, name, status, **frame | context)


def study_view(roles: Collection[str] = MEMBERS) -> Callable[[View], View]:
    """Hand a view its study. To an outsider, the study looks as if it did not exist."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, slug: str, **arguments: Any) -> HttpResponse:
            study = Study.objects.visible_to(request.user).filter(slug=slug).first()
            if study is None:
                reason = "There is no study at this address, or you are not a member of it."
                return page(request, "refusal", 404, title="Study not found", reason=reason)
            if not has_role(request.user, study, roles):
                reason = "Your role in this study does not allow this. Ask the study's owner."
                return page(request, "refusal", 403, title="Not allowed", reason=reason)
            with acting_as(request.user):
                return view(request, study, **arguments)

        return guarded

    return decorate


def is_local(request: HttpRequest) -> bool:
    """Whether links made from this request's address work on this computer alone."""
    return urlsplit(f"//{request.get_host()}").hostname in ("localhost", "127.0.0.1", "::1")
