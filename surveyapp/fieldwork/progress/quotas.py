"""How full the quotas are, without reading the background of everyone who has completed."""

from collections.abc import Sequence
from typing import NamedTuple

from django.db.models import Count

from surveyapp.fieldwork.models import Ledger, Respondent, Source, Status
from surveyapp.fieldwork.places import EVERYONE, count_places
from surveyapp.studies.models import Sample, Study


class Fill(NamedTuple):
    completed: dict[str, int]  # by a quota's label
    active: dict[str, int]


def quota_fill(
    study: Study, samples: Sequence[Sample], source: str = Source.SURVEY
) -> dict[int, Fill]:
    """By id, for the samples with quotas. Completes are the ledger's places less those active."""
    samples = [sample for sample in samples if sample.recruitment.quotas]
    if not samples:
        return {}
    cutoff = study.protocol.lapse_cutoff()
    people = Respondent.objects.filter(sample__in=samples, source=source)
    completes = people.filter(status=Status.COMPLETED)
    ledgers = Ledger.objects.filter(sample__in=samples, source=source)
    held = dict(ledgers.values_list("sample", "places"))
    totals = dict(completes.values_list("sample").annotate(people=Count("*")))
    active = people.filter(status=Status.ACTIVE).values_list("sample", "background", "last_seen_at")
    fills = {}
    for sample in samples:
        recruitment, places = sample.recruitment, held.get(sample.pk, {})
        own = [(background, seen) for pk, background, seen in active if pk == sample.pk]
        unfinished = count_places(recruitment, (background for background, _ in own))
        completed = {label: places.get(label, 0) - count for label, count in unfinished.items()}
        total = totals.get(sample.pk, 0)
        # The ledger follows edited quotas only at the next arrival, and omits simulated people.
        if set(places) != set(completed) or completed[EVERYONE.label] != total:
            backgrounds = completes.filter(sample=sample).values_list("background", flat=True)
            completed = count_places(recruitment, backgrounds.iterator() if total else [])
        recent = (background for background, seen in own if seen >= cutoff)
        fills[sample.pk] = Fill(completed, count_places(recruitment, recent))
    return fills
