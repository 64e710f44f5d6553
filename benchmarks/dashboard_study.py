"""Simulated European studies, relabelled as real so that the dashboard does all of its work."""

import sys
from collections import defaultdict
from datetime import timedelta
from random import Random
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from surveyapp.fieldwork.allocation import open_ledger
from surveyapp.fieldwork.dealer import add_holds
from surveyapp.fieldwork.models import Flag, Respondent, Source, Status
from surveyapp.fieldwork.questions.base import Item
from surveyapp.fieldwork.simulator import simulate
from surveyapp.hosting.database import migrate
from surveyapp.results.refit import fit_now
from surveyapp.studies.creation import create_study
from surveyapp.studies.lifecycle import open_study
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.protocol_files import parse_protocol
from surveyapp.studies.samples import add_sample, change_sample

COUNTRIES = ("Hungary", "Italy", "Netherlands", "Sweden")
BANDS = {(18, 34): 0.34, (35, 49): 0.33, (50, 65): 0.33}
DAYS = 28
DROP_OUT, RUSHING, TURNED_AWAY = 0.06, 0.02, 0.1  # shares of the respondents


def prepare(sizes: dict[str, int]) -> tuple[User, list[Study]]:
    """The account and a fitted study of each size, made unless they are there already."""
    migrate()
    if Study.objects.exclude(slug__in=sizes).exists():
        sys.exit("That folder holds other studies. Give --keep a folder of its own.")
    user = User.objects.filter(username="admin").first()
    user = user or User.objects.create_superuser("admin", password="password")
    studies = [Study.objects.filter(slug=s).first() or _build(s, n) for s, n in sizes.items()]
    for study in studies:
        if not study.fits.filter(status="done").exists():
            fit_now(study)
    return user, studies


@transaction.atomic
def _build(slug: str, size: int) -> Study:
    print(f"Simulating {size:,} respondents.", file=sys.stderr)
    study = create_study(slug, parse_protocol({"extends": "europe-2015"}))
    recruitment = _recruitment(size // len(COUNTRIES))
    change_sample(study.samples.get(), COUNTRIES[0], recruitment)
    for country in COUNTRIES[1:]:
        add_sample(study, country.lower(), country, recruitment)
    open_study(study)
    simulate(study, size)
    rng = Random(1)
    for sample in study.samples.all():
        _relabel(sample, rng)
    return study


def _recruitment(target: int) -> dict[str, Any]:
    crossed = [
        {"min_age": low, "max_age": high, "answers": {"sex": [sex]}, "places": target * share // 3}
        for (low, high), share in BANDS.items()
        for sex in ("female", "male", "other")
    ]
    marginal = [
        {"answers": {"education": [level]}, "places": target // 3}
        for level in ("low", "medium", "high")
    ]
    return {"target": target, "quotas": crossed + marginal}


def _relabel(sample: Sample, rng: Random) -> None:
    """With the plans and holds that real people have, since those are most of a row's size."""
    people = list(sample.respondents.all())
    answers: dict[int, list[Any]] = defaultdict(list)
    for answer in sample.study.answers.filter(respondent__in=sample.respondents.all()).values():
        answers[answer["respondent_id"]].append(answer)
    ledger, now = sample.ledgers.get(), timezone.now()
    for person in people:
        own = sorted(answers[person.pk], key=lambda answer: answer["position"])
        _give_plan(person, own)
        person.source = Source.SURVEY
        person.last_seen_at = person.finished_at = now - timedelta(rng.triangular(0, DAYS, 20))
        seconds = sum(answer["seconds"] for answer in own) * rng.lognormvariate(0.5, 0.3)
        person.started_at = person.finished_at - timedelta(seconds=seconds)
        if person.status == Status.COMPLETED and rng.random() < DROP_OUT:
            person.status, person.finished_at = Status.LAPSED, None
            person.position = int(len(own) * rng.random() ** 2)
            person.answers.filter(position__gt=person.position).delete()
            person.flags.all().delete()
            add_holds(ledger.counts, person.holds, -1)
        elif rng.random() < RUSHING:
            person.answers.update(seconds=1)
            Flag.objects.get_or_create(
                respondent=person, name="rushing", defaults={"reason": "Made up for a benchmark."}
            )
        person.save()
    outcomes = (Status.SCREENED_OUT, Status.QUOTA_FULL, Status.NO_CONSENT, Status.STARTED)
    Respondent.objects.bulk_create(
        Respondent(
            study=sample.study,
            sample=sample,
            status=rng.choice(outcomes),
            started_at=person.started_at,
            last_seen_at=person.started_at,
        )
        for person in rng.sample(people, int(TURNED_AWAY * len(people)))
    )
    ledger.source, ledger.places = Source.SURVEY, {}
    ledger.save()
    with open_ledger(sample, Source.SURVEY):  # counts the quotas' places afresh
        pass


def _give_plan(person: Respondent, answers: list[dict[str, Any]]) -> None:
    person.plan, person.holds = [], {"version": [person.version]}
    for answer in answers:
        states = [answer[side] for side in ("state_id", "second_state_id") if answer[side]]
        item = Item(states, framing=answer["framing"], offer=answer["offer"])
        person.plan.append(item.as_json())
        group = f"pair/{item.framing}" if answer["question"] == "pair" else answer["question"]
        person.holds.setdefault(group, []).extend(map(str, states))
