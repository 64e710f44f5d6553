"""What the forms that call an operation share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from estimation.errors import InputError


class PlainForm(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, label_suffix="", **kwargs)  # type: ignore[misc]


def age_field(label: str) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=0, max_value=120)


def saved(form: forms.Form, operation: Callable[[], object]) -> bool:
    """Run the operation if the form is valid. Its refusal becomes the form's error."""
    if not form.is_valid():
        return False
    try:
        operation()
    except InputError as error:
        form.add_error(None, str(error))
    return not form.errors


@contextmanager
def reporting(request: HttpRequest, success: str) -> Iterator[None]:
    """For a lone button, which has no form to show a refusal on."""
    try:
        yield
    except InputError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, success)
