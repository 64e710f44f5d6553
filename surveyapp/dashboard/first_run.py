"""The first administrator, made in the browser by whoever can read what the server printed."""

from django.contrib.auth import login
from django.contrib.auth.forms import BaseUserCreationForm
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from surveyapp.dashboard.pages import page


def is_unclaimed() -> bool:
    return not User.objects.exists()


def set_up_path() -> str:
    return reverse("admin:first_run", args=[_secret()])


def _secret() -> str:
    return salted_hmac("first administrator", "", algorithm="sha256").hexdigest()[:32]


@never_cache
@sensitive_post_parameters()
@transaction.atomic
def first_run(request: HttpRequest, secret: str) -> HttpResponse:
    if not (constant_time_compare(secret, _secret()) and is_unclaimed()):
        reason = (
            "A set-up link must be copied whole, and works only until the first account exists."
        )
        return page(request, "refusal", 404, title="This link does not work", reason=reason)
    form: BaseUserCreationForm[User] = BaseUserCreationForm(
        request.POST or None, instance=User(is_staff=True, is_superuser=True), label_suffix=""
    )
    if form.is_valid():
        login(request, form.save())
        return redirect("admin:index")
    form.fields["username"].help_text = "Letters, digits and @ . + - _ only."
    form.fields["password1"].help_text = "At least 8 characters, and not a common password."
    form.fields["password2"].help_text = ""
    return page(request, "first_run", 400 if form.errors else 200, title="Set up", form=form)
