"""The Quality tab: who has been flagged, which flags exclude, and decisions on review."""

from django.urls import path

from surveyapp.dashboard.quality import overview, respondent, review

urls = [
    path("", overview.overview, name="quality"),
    path("settings/", overview.save_settings, name="quality_settings"),
    path("check/", overview.change_check, name="quality_check"),
    path("review/", review.respondent_list, name="quality_review"),
    path("review/<int:pk>/", respondent.detail, name="quality_respondent"),
    path("review/<int:pk>/decide/", respondent.decide, name="quality_decide"),
]
