from django.urls import path, re_path, register_converter
from django.urls.converters import StringConverter

from surveyapp.api import (
    answers,
    comparing,
    errors,
    fits,
    mapping,
    references,
    releases,
    schema,
    studies,
    weights,
    yld,
)
from surveyapp.results.releases import VERSION


class VersionConverter(StringConverter):
    regex = VERSION


register_converter(VersionConverter, "version")

STUDY = "v1/studies/<slug:slug>/"
RELEASE = STUDY + "releases/<version:version>/"

app_name = "api"
urlpatterns = [
    path("v1/studies/", studies.StudyList.as_view(), name="studies"),
    path(STUDY, studies.StudyDetail.as_view(), name="study"),
    path(STUDY + "weights/", weights.Weights.as_view(), name="weights"),
    path(STUDY + "answers/<slug:kind>/", answers.AnswerList.as_view(), name="answers"),
    path(STUDY + "fits/", fits.FitList.as_view(), name="fits"),
    path(STUDY + "fits/<int:id>/", fits.FitDetail.as_view(), name="fit"),
    path(STUDY + "fits/<int:id>/draws/", fits.FitDraws.as_view(), name="draws"),
    path(STUDY + "releases/", releases.ReleaseList.as_view(), name="releases"),
    path(RELEASE, releases.ReleaseDetail.as_view(), name="release"),
    path(RELEASE + "draws/", releases.ReleaseDraws.as_view(), name="release_draws"),
    path(RELEASE + "states/", releases.ReleaseStates.as_view(), name="release_states"),
    path(RELEASE + "bundle/", releases.ReleaseBundle.as_view(), name="release_bundle"),
    path("v1/references/", references.ReferenceList.as_view(), name="references"),
    path("v1/references/<slug:name>/", references.ReferenceDetail.as_view(), name="reference"),
    path("v1/compare/", comparing.Compare.as_view(), name="compare"),
    path("v1/map/", mapping.Map.as_view(), name="map"),
    path("v1/yld/", yld.Yld.as_view(), name="yld"),
    path("v1/schema/", schema.Schema.as_view(), name="schema"),
    path("docs/", schema.browser, name="docs"),
    re_path(r"", errors.unknown_route),
]
