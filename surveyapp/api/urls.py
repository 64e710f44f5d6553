from django.urls import path, re_path

from surveyapp.api import errors, studies, weights

app_name = "api"
urlpatterns = [
    path("v1/studies/", studies.StudyList.as_view(), name="studies"),
    path("v1/studies/<slug:slug>/", studies.StudyDetail.as_view(), name="study"),
    path("v1/studies/<slug:slug>/weights/", weights.Weights.as_view(), name="weights"),
    re_path(r"", errors.unknown_route),
]
