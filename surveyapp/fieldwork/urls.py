from django.urls import path

from surveyapp.fieldwork import views

app_name = "survey"
urlpatterns = [
    path("<slug:slug>/", views.entry, name="entry"),
    path("<slug:slug>/r/<slug:token>/", views.respond, name="respond"),
]
