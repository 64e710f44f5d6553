"""Whether a study has changed since a fit.

Ids are handed out before commit, so an answer can appear below the highest id that a fit read.
Every stamp therefore holds a count as well.
"""

from functools import cached_property

from django.db.models import Count, Max

from surveyapp.fieldwork.models import FINISHED
from surveyapp.results.analysis import planned
from surveyapp.results.models import Fit
from surveyapp.results.selection import Tally, tally_answers
from surveyapp.studies.models import Study


def stamp(tally: Tally) -> str:
    return f"{tally.answers}/{tally.last_answer_id}/{tally.finished}"


def quick_stamp(study: Study) -> str:
    """Two counts, which change whenever the answers that count may have changed.

    Take it before reading them, so that whatever arrives in between shows as a change.
    """
    found = study.answers.aggregate(count=Count("*"), last=Max("id", default=0))
    finished = study.respondents.filter(status__in=FINISHED).count()
    return stamp(Tally(found["count"], found["last"], finished))


def is_as_planned(study: Study, fit: Fit) -> bool:
    return all(getattr(fit, field) == value for field, value in planned(study, fit.method).items())


class Freshness:
    """One look at a study's answers, shared by its methods."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.quick = quick_stamp(study)

    @cached_property
    def exact(self) -> str:
        return stamp(tally_answers(self.study))

    def is_due(self, last: Fit | None) -> bool:
        """`last` is a method's latest attempt, good or bad: the same data would fail again."""
        if last is None:
            return self.exact != stamp(Tally())
        if not is_as_planned(self.study, last):
            return True
        if last.quick_stamp == self.quick:
            return False
        if last.exact_stamp != self.exact:
            return True
        # Only answers that do not count have arrived. Spare the next look this tally.
        Fit.objects.filter(pk=last.pk).update(quick_stamp=self.quick)
        return False
