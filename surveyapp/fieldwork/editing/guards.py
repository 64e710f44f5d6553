"""What a change to states or wording must hold still, and must leave alone."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet

from surveyapp.fieldwork.models import REAL_SOURCES, Answer, Ledger, Respondent, Source
from surveyapp.studies.models import Study


@contextmanager
def nobody_dealt(study: Study) -> Iterator[None]:
    """A transaction in which nobody is dealt questions, and nobody else edits the study."""
    with transaction.atomic():
        for sample in study.samples.all():
            Ledger.objects.select_for_update().get_or_create(sample=sample, source=Source.SURVEY)
        study.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))
        yield


def states_met(people: QuerySet[Respondent], answers: QuerySet[Answer]) -> set[int]:
    """The ids of those dealt to these people, or shown in the real ones of these answers."""
    # Plans come first: someone who finishes meanwhile is then found by their answers.
    plans = people.values_list("plan", flat=True).iterator()
    met = {state for plan in plans for item in plan for state in item["states"]}
    real = answers.filter(respondent__source__in=REAL_SOURCES)
    for column in ("state_id", "second_state_id", "third_state_id"):
        met.update(real.values_list(column, flat=True).distinct())
    return met - {None}
