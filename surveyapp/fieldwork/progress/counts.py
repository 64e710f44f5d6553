"""How fieldwork is going."""

from collections import Counter
from dataclasses import dataclass

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery, Sum

from surveyapp.fieldwork.models import (
    FINISHED,
    REAL_SOURCES,
    UNFINISHED,
    Answer,
    Invitation,
    Respondent,
    Source,
    Status,
)
from surveyapp.studies.models import Sample, Study


@dataclass(frozen=True)
class FieldworkCounts:
    """People who came to the survey itself. Imported and simulated ones stand apart."""

    invited: int  # personal links made
    started: int  # gave consent; the next seven add up to this
    in_progress: int
    dropped_out: int
    screened_out: int
    quota_full: int
    poor_quality: int
    withdrawn: int
    completed: int
    no_consent: int
    response_rate: float | None  # of those invited, the share who finished
    versions: dict[str, int]  # completes
    answers: int  # imported ones included
    imported: int
    simulated: int


def fieldwork_counts(
    study: Study, sample: Sample | None = None, simulated: bool = False
) -> FieldworkCounts:
    """With `simulated`, the simulated respondents are counted in place of the real ones."""
    counted = Source.SIMULATED if simulated else Source.SURVEY
    cutoff = study.protocol.lapse_cutoff()
    # By sample even for a whole study, since that index also holds source and status.
    everyone = Respondent.objects.filter(sample__in=[sample] if sample else study.samples.all())
    rows = everyone.values_list("source", "status", "version").annotate(
        people=Count("id"),
        silent=Count("id", filter=Q(last_seen_at__lt=cutoff)),
        by_invitation=Count("invitation"),
    )
    sources: Counter[str] = Counter()
    statuses: Counter[str] = Counter()
    versions = {version.name: 0 for version in study.protocol.versions}
    dropped_out = responded = 0
    for source, status, version, people, silent, by_invitation in rows:
        sources[source] += people
        if source != counted:
            continue
        statuses[status] += people
        if status in UNFINISHED:
            dropped_out += people if status == Status.LAPSED else silent
        if status == Status.COMPLETED:
            versions[version] = versions.get(version, 0) + people
        if status in FINISHED:
            responded += by_invitation
    invitations = sample.invitations if sample else Invitation.objects.filter(sample__study=study)
    invited = 0 if simulated else invitations.count()
    return FieldworkCounts(
        invited=invited,
        started=sources[counted] - statuses[Status.NO_CONSENT],
        in_progress=sum(statuses[status] for status in UNFINISHED) - dropped_out,
        dropped_out=dropped_out,
        screened_out=statuses[Status.SCREENED_OUT],
        quota_full=statuses[Status.QUOTA_FULL],
        poor_quality=statuses[Status.POOR_QUALITY],
        withdrawn=statuses[Status.WITHDRAWN],
        completed=statuses[Status.COMPLETED],
        no_consent=statuses[Status.NO_CONSENT],
        response_rate=responded / invited if invited else None,
        versions=versions,
        answers=_answers_of(everyone.filter(source__in=[counted] if simulated else REAL_SOURCES)),
        imported=sources[Source.IMPORTED],
        simulated=sources[Source.SIMULATED],
    )


def _answers_of(people: QuerySet[Respondent]) -> int:
    """One look into an index for each person. Unlike a join, it cannot be planned badly."""
    own = Answer.objects.filter(respondent=OuterRef("pk")).values("respondent")
    count = Subquery(own.annotate(count=Count("*")).values("count"))
    return int(people.aggregate(total=Sum(count, default=0))["total"])
