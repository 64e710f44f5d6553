from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from surveyapp.health import healthz

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("s/", include("surveyapp.fieldwork.urls")),
    path("api/", include("surveyapp.api.urls")),
    path("admin/", admin.site.urls),
    path("healthz", healthz, name="healthz"),
]
