"""What the load benchmarks do to a database: `tasks.py NAME JSON...`. Prints the result as JSON."""

import json
import os
import sys
import time
from collections import Counter
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "surveyapp.settings"
django.setup()

from benchmarks.copying import multiply  # noqa: E402
from surveyapp.fieldwork.dealer import Counts, add_holds  # noqa: E402
from surveyapp.fieldwork.editing.protocol import change_protocol  # noqa: E402
from surveyapp.fieldwork.models import HOLDING, Ledger, Respondent, Source  # noqa: E402
from surveyapp.fieldwork.simulator import simulate  # noqa: E402
from surveyapp.hosting.database import migrate  # noqa: E402
from surveyapp.results.refit import request_fits  # noqa: E402
from surveyapp.results.running import run_fit  # noqa: E402
from surveyapp.studies.creation import create_study  # noqa: E402
from surveyapp.studies.lifecycle import open_study  # noqa: E402
from surveyapp.studies.models import Study  # noqa: E402
from surveyapp.studies.protocol_files import parse_protocol  # noqa: E402
from surveyapp.studies.samples import change_sample  # noqa: E402


def create(recruitment: dict[str, Any]) -> None:
    migrate()
    study = create_study("load", parse_protocol({"extends": "europe-2015", "analysis": {}}))
    change_sample(study.samples.get(), "Main", recruitment)
    open_study(study)


def stock(respondents: int) -> None:
    """Simulated people, relabelled as real so that allocation and fits must reckon with them."""
    simulate(Study.objects.get(), respondents)
    Respondent.objects.update(source=Source.SURVEY)
    Ledger.objects.update(source=Source.SURVEY, places={})


def grow(times: int) -> int:
    multiply(times)
    return Respondent.objects.count()


def adapt(on: bool) -> None:
    change_protocol(Study.objects.get(), adaptive_pairs=on)


def ask_for_fit() -> None:
    request_fits(Study.objects.get(), force=True)


def is_fitting() -> bool:
    return Study.objects.get().fits.filter(status="running").exists()


def fit() -> list[float]:
    """Its seconds, from the first query to the stored result, and its answers."""
    (queued,) = request_fits(Study.objects.get(), force=True)
    start = time.perf_counter()
    run_fit(queued.pk)
    queued.refresh_from_db()
    assert queued.status == "done", queued.message
    return [time.perf_counter() - start, sum(queued.answers.values())]


def recount() -> dict[str, Any]:
    """From the respondents' own rows, to hold against the ledger."""
    holders = list(Respondent.objects.filter(status__in=HOLDING))
    counts: Counts = {}
    for person in holders:
        add_holds(counts, person.holds, 1)
    return {
        "sexes": Counter(person.background["sex"] for person in holders),
        "versions": Counter(person.version for person in holders),
        "spread": max(
            max(own.values()) - min(own.values()) for g, own in counts.items() if "pair/" in g
        ),
        "ledger_agrees": counts == Ledger.objects.get().counts,
        "answers_agree": sum(len(p.plan) for p in holders) == Study.objects.get().answers.count(),
    }


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*map(json.loads, sys.argv[2:]))))
