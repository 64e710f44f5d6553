"""The least that Django can do for an answer: one insert, a redirect, and one select."""

from typing import Any

import django
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connection, models
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.urls import path

from surveyapp import environment

PAGES = 15
FORM = '<form method="post"><input name="answer" value="a"></form>'

settings.configure(
    ALLOWED_HOSTS=["127.0.0.1"],
    DATABASES={"default": environment.database() | {"CONN_MAX_AGE": 60}},
    ROOT_URLCONF=__name__,
    SECRET_KEY="unused",
)
django.setup()


class Click(models.Model):
    answer = models.CharField(max_length=1)

    class Meta:
        app_label = "bare"

    def __str__(self) -> str:
        return self.answer


def page(request: HttpRequest, number: int, last: int) -> HttpResponse:
    clicks: Any = Click._default_manager
    if request.method == "POST":
        click = clicks.create(answer=request.POST["answer"])
        response: HttpResponse = HttpResponseRedirect(f"/{number + 1}/{click.pk}/", status=303)
    else:
        found = list(clicks.filter(pk=last))
        response = HttpResponse(f"<p>{len(found)}</p>{FORM * (number < PAGES)}")
    response["Content-Length"] = len(response.content)
    return response


urlpatterns = [path("<int:number>/<int:last>/", page)]
application = get_wsgi_application()
with connection.schema_editor() as editor:
    editor.create_model(Click)
connection.close()
