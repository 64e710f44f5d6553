"""A user's own API tokens."""

from typing import cast

from django import forms
from django.contrib import messages
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from surveyapp.api.models import Token
from surveyapp.api.tokens import DEFAULT_DAYS, MAX_DAYS, create_token
from surveyapp.dashboard.editing import PlainForm, saved
from surveyapp.dashboard.pages import page


class TokenForm(PlainForm):
    name = forms.CharField(
        max_length=100, help_text="Where you will use it, such as R on my laptop."
    )
    days = forms.IntegerField(
        label="Days until it expires", min_value=1, max_value=MAX_DAYS, initial=DEFAULT_DAYS
    )


def token_list(request: HttpRequest) -> HttpResponse:
    user = cast(User, request.user)
    form = TokenForm(request.POST or None)
    keys: list[str] = []
    # No redirect follows: the key would have to wait in a cookie or in the database.
    if saved(form, lambda: keys.append(create_token(user, **form.cleaned_data))):
        form = TokenForm()
    return page(
        request,
        "tokens",
        400 if form.errors else 200,
        title="API tokens",
        tokens=Token.objects.filter(user=user).order_by("-created"),
        key="".join(keys),
        form=form,
        now=timezone.now(),
    )


@require_POST
def revoke(request: HttpRequest, digest: str) -> HttpResponse:
    token = get_object_or_404(Token, user=request.user, digest=digest)
    token.delete()
    messages.success(request, f"The token {token} no longer works.")
    return redirect("admin:tokens")
