"""Who counts and which columns their answers have, found a few respondents at a time.

It agrees with `read_study`, but keeps only ids in memory, and writes nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from django.db.models import Count

from estimation.simulated import SIMULATED_WARNING
from surveyapp.fieldwork.models import REAL_SOURCES, Answer, Decision, Respondent, Source
from surveyapp.results.answers import table_columns
from surveyapp.results.columnar import fetch_columns
from surveyapp.results.flags import current_flags, left_out_notes
from surveyapp.results.mappings import MAPPINGS
from surveyapp.results.selection import Inclusion, Selection, apply_flags, counted_statuses
from surveyapp.studies.models import Study

PEOPLE_AT_ONCE = 900  # older SQLite allows 999 parameters


@dataclass(frozen=True)
class Census:
    simulated: bool
    people: np.ndarray  # ids, ascending
    counts: dict[str, int]  # of answers, for the kinds that have any
    columns: dict[str, list[str]]  # for every kind
    notes: list[str]


def take_census(study: Study) -> Census:
    ids = np.sort(fetch_columns(study.respondents.all(), {"id": "int64"})["id"])
    found = _count(study, ids, simulated=False)
    simulated = False
    if not found.anyone_answered:
        found = _count(study, ids, simulated=True)
        simulated = found.anyone_answered
    led = study.respondents.filter(interviewer__isnull=False).exists()
    by_flag = {name: found.flags[name] for name in study.protocol.quality.exclude}
    left_out = defaultdict(int, found.left_out) | {"flags": by_flag}
    return Census(
        simulated,
        np.concatenate([ids[:0], *found.people]),
        {kind: found.counts[kind] for kind in MAPPINGS if found.counts[kind]},
        {k: table_columns(k, led, found.background[k], found.details[k]) for k in MAPPINGS},
        [SIMULATED_WARNING] * simulated + left_out_notes(left_out),
    )


def batches(ids: np.ndarray) -> Iterator[list[int]]:
    for start in range(0, len(ids), PEOPLE_AT_ONCE):
        yield ids[start : start + PEOPLE_AT_ONCE].tolist()


def of_source(ids: list[int], simulated: bool) -> list[int]:
    sources = [Source.SIMULATED] if simulated else REAL_SOURCES
    rows = Respondent.objects.filter(pk__in=ids).values_list("pk", "source")
    return [pk for pk, source in rows if source in sources]


def who_counts(study: Study, ids: list[int]) -> Inclusion:
    """Which of these few people count, by their status, flags and review."""
    people = Respondent.objects.filter(pk__in=ids, status__in=counted_statuses(study))
    ids = sorted(people.values_list("pk", flat=True))
    decisions = Decision.objects.filter(respondent__in=ids).values_list("respondent", "excluded")
    selection = Selection(np.array(ids, dtype=np.int64), simulated=False)
    return apply_flags(study, selection, current_flags(study, ids), dict(decisions))


@dataclass
class _Found:
    anyone_answered: bool = False
    people: list[np.ndarray] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    left_out: Counter[str] = field(default_factory=Counter)
    flags: Counter[str] = field(default_factory=Counter)
    background: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))
    details: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))


def _count(study: Study, ids: np.ndarray, simulated: bool) -> _Found:
    found = _Found()
    for batch in batches(ids):
        answers = Answer.objects.filter(
            respondent__in=of_source(batch, simulated), kind__in=list(MAPPINGS)
        )
        groups = list(answers.values_list("respondent_id", "kind", "detail").annotate(Count("id")))
        if not groups:
            continue
        found.anyone_answered = True
        inclusion = who_counts(study, list({group[0] for group in groups}))
        found.people.append(inclusion.kept)
        found.flags.update(inclusion.left_out.pop("flags"))
        found.left_out.update(inclusion.left_out)
        kept = Respondent.objects.filter(pk__in=inclusion.kept.tolist())
        backgrounds = dict(kept.values_list("pk", "background"))
        for person, kind, detail, count in groups:
            if person in backgrounds:
                found.counts[kind] += count
                found.background[kind].update(backgrounds[person] or ())
                found.details[kind].update(detail or ())
    return found
