from io import StringIO

import pytest
from django.core.management import call_command

from surveyapp.fieldwork.simulator import simulate
from tests.support.studies import make_study


@pytest.fixture
def answered(db):
    """Ten states and 40 simulated respondents, with few enough draws to fit at once."""
    study = make_study(analysis={"draws": 20, "seed": 7})
    simulate(study, 40)
    return study


@pytest.fixture
def command(db):
    """Run `study ...`, and return its standard output and standard error."""

    def run(*arguments):
        out, err = StringIO(), StringIO()
        call_command("study", *map(str, arguments), stdout=out, stderr=err)
        return out.getvalue(), err.getvalue()

    return run
