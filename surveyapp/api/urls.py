from django.urls import path, re_path

from surveyapp.api import errors, mapping, studies, weights

app_name = "api"
urlpatterns = [
    path("v1/studies/", studies.StudyList.as_view(), name="studies"),
    path("v1/studies/<slug:slug>/", studies.StudyDetail.as_view(), name="study"),
    path("v1/studies/<slug:slug>/weights/", weights.Weights.as_view(), name="weights"),
    path("v1/map/", mapping.Map.as_view(), name="map"),
    re_path(r"", errors.unknown_route),
]
