"""Whether a study has changed since a fit.

Ids are handed out before commit, so an answer can appear below the highest id that a fit read.
Every stamp therefore holds a count as well.
"""

from functools import cached_property

from django.db.models import Count, Max, QuerySet

from surveyapp.fieldwork.models import Answer
from surveyapp.results.analysis import planned
from surveyapp.results.models import Fit
from surveyapp.results.selection import FINISHED, tally_answers
from surveyapp.studies.models import Study


def stamp(count: int, last_id: int | None) -> str:
    return f"{count}/{last_id or 0}"


def quick_stamp(study: Study) -> str:
    """One aggregate, which changes whenever the answers that count may have changed.

    Take it before reading them, so that whatever arrives in between shows as a change.
    """
    if study.protocol.analysis.include_unfinished:
        return _stamp_of(study.answers.all())
    # Finishing on a page of background questions makes earlier answers count.
    completes = study.respondents.filter(status__in=FINISHED).count()
    return f"{_stamp_of(study.answers.all())}/{completes}"


def is_as_planned(study: Study, fit: Fit) -> bool:
    return all(getattr(fit, field) == value for field, value in planned(study, fit.method).items())


class Freshness:
    """One look at a study's answers, shared by its methods."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.quick = quick_stamp(study)

    @cached_property
    def exact(self) -> str:
        tally = tally_answers(self.study)
        return stamp(tally.answers, tally.last_answer_id)

    def is_due(self, last: Fit | None) -> bool:
        """`last` is a method's latest attempt, good or bad: the same data would fail again."""
        if last is None:
            return self.exact != stamp(0, None)
        if not is_as_planned(self.study, last):
            return True
        if last.quick_stamp == self.quick:
            return False
        if last.exact_stamp != self.exact:
            return True
        # Only answers that do not count have arrived. Spare the next look this tally.
        Fit.objects.filter(pk=last.pk).update(quick_stamp=self.quick)
        return False


def _stamp_of(answers: QuerySet[Answer]) -> str:
    return stamp(**answers.aggregate(count=Count("*"), last_id=Max("id")))
