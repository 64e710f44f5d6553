"""How fieldwork is going."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Count, Q
from django.utils import timezone

from surveyapp.fieldwork.models import REAL_SOURCES, UNFINISHED, Source, Status
from surveyapp.studies.models import Study


@dataclass(frozen=True)
class FieldworkCounts:
    """People who came to the survey itself. Imported and simulated ones stand apart."""

    started: int  # gave consent
    in_progress: int
    dropped_out: int
    screened_out: int
    no_consent: int
    completed: int
    versions: dict[str, int]  # completes
    answers: int  # imported ones included
    imported: int
    simulated: int


def fieldwork_counts(study: Study) -> FieldworkCounts:
    cutoff = timezone.now() - timedelta(minutes=study.protocol.timeout_minutes)
    rows = study.respondents.values_list("source", "status", "version").annotate(
        people=Count("id"), silent=Count("id", filter=Q(last_seen_at__lt=cutoff))
    )
    sources: Counter[str] = Counter()
    statuses: Counter[str] = Counter()
    versions = {version.name: 0 for version in study.protocol.versions}
    dropped_out = 0
    for source, status, version, people, silent in rows:
        sources[source] += people
        if source != Source.SURVEY:
            continue
        statuses[status] += people
        if status in UNFINISHED:
            dropped_out += people if status == Status.LAPSED else silent
        if status == Status.COMPLETED:
            versions[version] = versions.get(version, 0) + people
    return FieldworkCounts(
        started=sources[Source.SURVEY] - statuses[Status.NO_CONSENT],
        in_progress=sum(statuses[status] for status in UNFINISHED) - dropped_out,
        dropped_out=dropped_out,
        screened_out=statuses[Status.SCREENED_OUT],
        no_consent=statuses[Status.NO_CONSENT],
        completed=statuses[Status.COMPLETED],
        versions=versions,
        answers=study.answers.filter(respondent__source__in=REAL_SOURCES).count(),
        imported=sources[Source.IMPORTED],
        simulated=sources[Source.SIMULATED],
    )
