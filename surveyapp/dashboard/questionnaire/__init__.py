"""The Questionnaire tab."""

from django.urls import path

from surveyapp.dashboard.questionnaire import views

urls = [
    path("", views.questionnaire, name="questionnaire"),
    path("consent/", views.consent, name="consent"),
    path("limits/", views.limits, name="limits"),
    path("preview/", views.preview, name="preview"),
    path("new-question/", views.edit_question, name="new_question"),
    path("questions/<slug:key>/", views.edit_question, name="question"),
    path("questions/<slug:key>/move/", views.move_question, name="move_question"),
    path("questions/<slug:key>/remove/", views.remove_question, name="remove_question"),
]
