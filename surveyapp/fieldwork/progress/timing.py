"""When people complete, how long they take and where they stop. The database does the counting."""

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from django.db.models import BigIntegerField, Count, Func, IntegerField, Q, QuerySet

from surveyapp.fieldwork.models import UNFINISHED, Respondent, Source, Status
from surveyapp.studies.models import Sample, Study

STEP_SECONDS = 600  # of the completes over time


class _Epoch(Func):
    """Whole seconds since 1970. On SQLite, Django's own date arithmetic calls Python by the row."""

    template = "CAST(EXTRACT(EPOCH FROM %(expressions)s) AS bigint)"
    output_field = BigIntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        template = "CAST(ROUND((JULIANDAY(%(expressions)s) - 2440587.5) * 86400) AS integer)"
        return self.as_sql(compiler, connection, template=template)


class _Length(Func):
    function = "JSONB_ARRAY_LENGTH"
    output_field = IntegerField()

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        return self.as_sql(compiler, connection, function="JSON_ARRAY_LENGTH")


@dataclass(frozen=True)
class DropOuts:
    """By the page that they left unanswered."""

    opening: int
    questions: list[int]  # from the first, to the last at which anybody stopped
    closing: int


@dataclass(frozen=True)
class Progress:
    study: Study
    sample: Sample | None = None
    source: str = Source.SURVEY

    @property
    def _people(self) -> QuerySet[Respondent]:
        return (self.sample or self.study).respondents.filter(source=self.source)

    @property
    def _completes(self) -> QuerySet[Respondent]:
        return self._people.filter(status=Status.COMPLETED, finished_at__isnull=False)

    def completes_over_time(self) -> list[tuple[int, int]]:
        """The start of each step that has completes, in seconds since 1970, and how many."""
        steps = self._completes.values_list(_Epoch("finished_at") / STEP_SECONDS)
        return sorted(
            (step * STEP_SECONDS, count) for step, count in steps.annotate(people=Count("*"))
        )

    def seconds_taken(self) -> list[tuple[int, int]]:
        """Each time from consent to finish, shortest first, and how many completes took it."""
        times = self._completes.values_list(_Epoch("finished_at") - _Epoch("started_at"))
        return sorted(times.annotate(people=Count("*")))

    def drop_outs(self) -> DropOuts:
        cutoff = self.study.protocol.lapse_cutoff()
        gone = self._people.filter(
            Q(status=Status.LAPSED) | Q(last_seen_at__lt=cutoff), status__in=UNFINISHED
        )
        opening = closing = 0
        questions: Counter[int] = Counter()
        rows = gone.values_list("status", "position", _Length("plan")).annotate(people=Count("*"))
        for status, position, dealt, count in rows:
            if status == Status.STARTED:
                opening += count
            elif position >= dealt > 0:
                closing += count
            else:
                questions[position] += count
        last = max(questions, default=-1)
        return DropOuts(opening, [questions[position] for position in range(last + 1)], closing)


def quantile(tally: list[tuple[int, int]], share: float) -> float:
    """Of sorted values and their counts. On the border between two values, their mean."""
    reached = list(accumulate(count for _, count in tally))
    at = bisect_left(reached, share * reached[-1])
    on_border = reached[at] == share * reached[-1] and at + 1 < len(tally)
    return (tally[at][0] + tally[at + on_border][0]) / 2
