"""The demo: a simulated study with weights, an empty one to try, and an account."""

import sys
from collections.abc import Callable

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.crypto import salted_hmac

from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import request_fits
from surveyapp.results.running import run_fit
from surveyapp.studies.creation import create_study
from surveyapp.studies.lifecycle import close_study, open_study
from surveyapp.studies.models import Study
from surveyapp.studies.protocol_files import load_protocol

SIMULATED = "demo"
EMPTY = "try"
USERNAME = "demo"
PROTOCOL = "europe-2015"
RESPONDENTS = 3000


def prepare(address: str) -> dict[str, str]:
    """Make whatever is missing and change nothing that exists. Returns what to tell the user."""
    _once(SIMULATED, _make_simulated)
    _once(EMPTY, _make_empty)
    return {
        "User name": USERNAME,
        "Password": _account(),
        "Try the survey": f"{address}/s/{EMPTY}/",
    }


@transaction.atomic  # An interrupted start leaves no half-made study for the next to accept.
def _once(slug: str, make: Callable[[], None]) -> None:
    if not Study.objects.filter(slug=slug).exists():
        make()


def _make_simulated() -> None:
    print(f"Simulating {RESPONDENTS:,} respondents for the demo...", file=sys.stderr)
    study = create_study(SIMULATED, load_protocol(PROTOCOL), title="Demo: simulated respondents")
    simulate(study, RESPONDENTS, seed=1)
    close_study(study)
    # Only the main method delays the start. The other stays queued for the background refits.
    run_fit(request_fits(study, force=True)[0].pk)


def _make_empty() -> None:
    open_study(create_study(EMPTY, load_protocol(PROTOCOL), title="Try the survey"))


def _account() -> str:
    # Derived from the secret key, so that every start can print it though none stores it.
    password = salted_hmac("demo password", USERNAME, algorithm="sha256").hexdigest()[:20]
    user = User.objects.filter(username=USERNAME).first()
    if user is None:
        User.objects.create_superuser(USERNAME, password=password)
    elif not user.check_password(password):
        return f"(changed; set a new one with `healthweights changepassword {USERNAME}`)"
    return password
