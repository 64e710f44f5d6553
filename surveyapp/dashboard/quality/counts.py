"""Whom the Quality tab is about, and their flags counted by sample and by interviewer."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from django.db.models import Count, Q, QuerySet

from surveyapp.fieldwork.decisions import is_left_out
from surveyapp.fieldwork.models import (
    FINISHED,
    REAL_SOURCES,
    UNFINISHED,
    Decision,
    Flag,
    Respondent,
    Source,
)
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import FLAGS

TAKING_PART = (*FINISHED, *UNFINISHED)


@dataclass
class Tally:
    people: int = 0
    flagged: int = 0
    left_out: int = 0
    flags: Counter[str] = field(default_factory=Counter)

    @property
    def by_flag(self) -> list[tuple[str, int]]:
        return [(name, self.flags[name]) for name in FLAGS]

    @property
    def flagged_percent(self) -> float:
        return 100 * self.flagged / self.people if self.people else 0


@dataclass
class Tallies:
    everyone: Tally = field(default_factory=Tally)
    samples: dict[int, Tally] = field(default_factory=lambda: defaultdict(Tally))
    interviewers: dict[int | None, Tally] = field(default_factory=lambda: defaultdict(Tally))

    def holding(self, sample: int, interviewer: int | None) -> tuple[Tally, ...]:
        return self.everyone, self.samples[sample], self.interviewers[interviewer]


def shown_people(study: Study) -> tuple[QuerySet[Respondent], bool]:
    """Real people, or simulated ones while there are none, and whether it is the latter."""
    real = study.respondents.filter(source__in=REAL_SOURCES)
    simulated = study.respondents.filter(source=Source.SIMULATED)
    rehearsal = not real.exists() and simulated.exists()
    return simulated if rehearsal else real, rehearsal


def has_flag(**which: str) -> Q:
    return Q(pk__in=Flag.objects.filter(**which).values("respondent"))


def has_decision(**which: bool) -> Q:
    return Q(pk__in=Decision.objects.filter(**which).values("respondent"))


def count_flags(study: Study, people: QuerySet[Respondent]) -> Tallies:
    tallies = Tallies()
    groups = people.filter(status__in=TAKING_PART).values_list("sample", "interviewer")
    rows = groups.annotate(
        everyone=Count("id"),
        flagged=Count("id", filter=has_flag()),
        left_out=Count("id", filter=is_left_out(study)),
        **{name: Count("id", filter=has_flag(name=name)) for name in FLAGS},
    )
    for sample, interviewer, everyone, flagged, left_out, *by_flag in rows:
        for tally in tallies.holding(sample, interviewer):
            tally.people += everyone
            tally.flagged += flagged
            tally.left_out += left_out
            tally.flags.update(dict(zip(FLAGS, by_flag, strict=True)))
    return tallies
