"""The Versions tab: which questions are asked, of which share of respondents."""

from django.urls import path

from surveyapp.dashboard.versions import views

urls = [
    path("", views.versions, name="versions"),
    path("shares/", views.shares, name="shares"),
    path("adaptive/", views.adaptive, name="adaptive_pairs"),
    path("new/", views.edit, name="new_version"),
    path("edit/<slug:version>/", views.edit, name="version"),
    path("remove/<slug:version>/", views.remove, name="remove_version"),
]
