"""A sample's target and quotas: who holds a place, and whether there is room for one more."""

from collections.abc import Iterable

from surveyapp.fieldwork.models import HOLDING, Ledger, Respondent, Source, Status
from surveyapp.studies import direct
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
    limits: list[tuple[Group, int]] = [
        (quota, quota.places) for quota in recruitment.quotas if quota.includes(background)
    ]
    if recruitment.target is not None:
        limits.append((EVERYONE, recruitment.target))
    for group, limit in limits:
        free = limit - places[group.label]
        if free <= 0:
            return False
        # Nobody may take a place that narrower quotas, none of them theirs, still need.
        for quotas in recruitment.quota_sets.values():
            inner = [quota for quota in quotas if group.contains(quota)]
            needed = sum(max(quota.places - places[quota.label], 0) for quota in inner)
            if needed >= free and not any(quota.includes(background) for quota in inner):
                return False
    return True


def is_full(sample: Sample) -> bool:
    """A full sample is closed, until its target is raised or a complete withdraws."""
    target = sample.recruitment.target
    if target is None:
        return False
    # Completes hold places, so they need counting only once every place is held.
    ledger = direct.find(Ledger, sample=sample, source=Source.SURVEY)
    if ledger and ledger.places and ledger.places[EVERYONE.label] < target:
        return False
    return (
        sample.respondents.filter(source=Source.SURVEY, status=Status.COMPLETED).count() >= target
    )
