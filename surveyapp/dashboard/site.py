"""Django's admin, with the study pages in place of its list of tables."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.template.response import TemplateResponse
from django.urls import URLPattern, URLResolver, path

from surveyapp.dashboard import chart, home, study


class DashboardSite(admin.AdminSite):
    site_header = site_title = "healthweights"
    enable_nav_sidebar = False

    def index(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> TemplateResponse:
        return home.study_list(request)

    def get_urls(self) -> list[URLPattern | URLResolver]:
        signed_in = self.admin_view
        return [
            path("new-study/", signed_in(home.new_study), name="new_study"),
            path("studies/<slug:slug>/", signed_in(study.study_page), name="study"),
            path("studies/<slug:slug>/status/", signed_in(study.change_status), name="status"),
            path(
                "studies/<slug:slug>/fits/<int:fit_id>/weights.svg",
                signed_in(chart.weights_chart, cacheable=True),
                name="weights_chart",
            ),
            path(
                "studies/<slug:slug>/fits/<int:fit_id>/overview.svg",
                signed_in(chart.weights_chart, cacheable=True),
                {"max_names": chart.OVERVIEW_NAMES},
                name="overview_chart",
            ),
            *super().get_urls(),
        ]
