from django.urls import path

from surveyapp.fieldwork.pages import entry, survey

app_name = "survey"
urlpatterns = [
    path("<slug:slug>/", entry.by_link, name="entry"),
    path("<slug:slug>/<slug:sample>/", entry.by_link, name="sample"),
    path("<slug:slug>/i/<slug:token>/", entry.by_invitation, name="invitation"),
    path("<slug:slug>/interview/<str:signed>/", entry.by_interviewer, name="interview"),
    path("<slug:slug>/r/<slug:token>/", survey.respond, name="respond"),
    path("<slug:slug>/r/<slug:token>/withdraw/", survey.leave, name="withdraw"),
]
