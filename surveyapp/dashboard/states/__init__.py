"""The States tab: which health states a study asks about, and in what words."""

from django.urls import path

from surveyapp.dashboard.states import adding, views

urls = [
    path("", views.state_list, name="states"),
    path("catalogue/", adding.catalogue, name="state_catalogue"),
    path("upload/", adding.upload, name="upload_states"),
    path("remove/", views.remove, name="remove_states"),
    path("<int:pk>/", views.edit, name="edit_state"),
    path("<int:pk>/restore/", views.restore, name="restore_state"),
]
