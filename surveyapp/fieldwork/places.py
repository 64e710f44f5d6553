"""A sample's target and quotas: who holds a place, and whether there is room for one more."""

from collections.abc import Iterable

from surveyapp.fieldwork.models import HOLDING, Ledger, Respondent, Source, Status
from surveyapp.studies.models import Sample
from surveyapp.studies.recruitment import Background, Group, Recruitment

EVERYONE = Group()


def count_places(recruitment: Recruitment, backgrounds: Iterable[Background]) -> dict[str, int]:
    """How many of these people fall in each quota, by its label."""
    groups = {group.label: group for group in (EVERYONE, *recruitment.quotas)}
    places = dict.fromkeys(groups, 0)
    for background in backgrounds:
        for label, group in groups.items():
            places[label] += group.includes(background)
    return places


def follow_quotas(ledger: Ledger, recruitment: Recruitment) -> None:
    """Count afresh if the quotas have been edited since the ledger was last opened."""
    if set(ledger.places) != set(count_places(recruitment, [])):
        holders = Respondent.objects.filter(
            sample_id=ledger.sample_id, source=ledger.source, status__in=HOLDING
        )
        backgrounds = holders.values_list("background", flat=True).iterator()
        ledger.places = count_places(recruitment, backgrounds)


def has_room(recruitment: Recruitment, places: dict[str, int], background: Background) -> bool:
    target, taken = recruitment.target, places[EVERYONE.label]
    if target is not None and taken >= target:
        return False
    for quotas in recruitment.quota_sets.values():
        own = next((quota for quota in quotas if quota.includes(background)), None)
        if own is not None and places[own.label] >= own.places:
            return False
        # Someone whom no quota covers must not take a place that one of them still needs.
        needed = sum(max(quota.places - places[quota.label], 0) for quota in quotas)
        if own is None and target is not None and taken + needed >= target:
            return False
    return True


def is_full(sample: Sample) -> bool:
    """A full sample is closed, until its target is raised or a complete withdraws."""
    target = sample.recruitment.target
    completes = sample.respondents.filter(source=Source.SURVEY, status=Status.COMPLETED)
    return target is not None and completes.count() >= target
