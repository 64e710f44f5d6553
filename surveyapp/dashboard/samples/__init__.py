"""The Samples tab."""

from django.urls import path

from surveyapp.dashboard.samples import views

urls = [
    path("", views.sample_list, name="samples"),
    path("new/", views.edit, name="new_sample"),
    path("erase/", views.erase_respondent, name="erase_respondent"),
    path("<int:pk>/", views.detail, name="sample"),
    path("<int:pk>/edit/", views.edit, name="edit_sample"),
    path("<int:pk>/status/", views.change_status, name="sample_status"),
    path("<int:pk>/delete/", views.delete, name="delete_sample"),
    path("<int:pk>/quotas/", views.edit_quotas, name="quotas"),
    path("<int:pk>/quotas/remove/", views.remove_quotas, name="remove_quotas"),
]
