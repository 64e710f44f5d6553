"""The Panels tab: an expert panel's members, its meeting, and the written rounds."""

from django.urls import path

from surveyapp.dashboard.panels import meeting, members, written

urls = [
    path("", members.overview, name="panels"),
    path("written/", written.overview, name="panels_written"),
    path("written/freeze/", written.freeze, name="panels_freeze"),
    path("written/retest/", written.retest, name="panels_retest"),
    path("<int:pk>/", meeting.console, name="panel_console"),
    path("<int:pk>/move/", meeting.move, name="panel_move"),
    path("<int:pk>/projector/", meeting.projector, name="panel_projector"),
    path("<int:pk>/members/", members.members, name="panel_members"),
    path("<int:pk>/members/remove/", members.remove, name="panel_remove"),
]
