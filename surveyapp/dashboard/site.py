"""Django's admin, with the study pages in place of its list of tables."""

import re
from functools import wraps
from importlib import import_module
from typing import Any

from django.contrib import admin
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, path

from surveyapp.dashboard import chart, first_run, home, tokens
from surveyapp.dashboard.areas import AREAS, OVERVIEW, Area

ROW_FIELDS = (ACTION_CHECKBOX_NAME, "groups", "permissions", "user_permissions")
MAX_SEARCH = 1000  # SQLite fails on a very long pattern.


def _is_overlong_search(request: HttpRequest) -> bool:
    return len(request.GET.get("q", "")) > MAX_SEARCH


class DashboardSite(admin.AdminSite):
    site_header = site_title = "healthweights"
    enable_nav_sidebar = False

    def index(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> TemplateResponse:
        return home.study_list(request)

    def login(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        return super().login(request, {"unclaimed": first_run.is_unclaimed()})

    def admin_view(self, view: Any, cacheable: bool = False) -> Any:
        @wraps(view)
        def checked(request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
            # Django's own pages pass chosen rows to the database unchecked.
            chosen = [each for name in ROW_FIELDS for each in request.POST.getlist(name)]
            if not all(re.fullmatch("[0-9]{1,9}", each) for each in chosen):
                raise BadRequest("A chosen row is not a row's number.")
            if request.path_info.startswith("/admin/auth/") and _is_overlong_search(request):
                raise BadRequest(f"A search can have at most {MAX_SEARCH:,} characters.")
            return view(request, *args, **kwargs)

        return super().admin_view(checked, cacheable)

    def get_urls(self) -> list[URLPattern | URLResolver]:
        return [
            path("set-up/<str:secret>/", first_run.first_run, name="first_run"),
            path("tokens/", self.admin_view(tokens.token_list), name="tokens"),
            path(
                "tokens/<slug:digest>/revoke/", self.admin_view(tokens.revoke), name="revoke_token"
            ),
            path("new-study/", self.admin_view(home.new_study), name="new_study"),
            path(
                "studies/<slug:slug>/fits/<int:fit_id>/figures/<slug:name>.<slug:form>",
                self.admin_view(chart.figure, cacheable=True),
                name="figure",
            ),
            *(url for area in AREAS for url in self._area_urls(area)),
            *super().get_urls(),
        ]

    def _area_urls(self, area: Area) -> list[URLPattern]:
        prefix = "studies/<slug:slug>/" + ("" if area is OVERVIEW else f"{area.name}/")
        return [
            path(
                f"{prefix}{url.pattern}",
                # A fit never changes, so neither does its chart.
                self.admin_view(url.callback, cacheable=str(url.pattern).endswith(".svg")),
                url.default_args,
                name=url.name,
            )
            for url in import_module(f"surveyapp.dashboard.{area.name}").urls
        ]
