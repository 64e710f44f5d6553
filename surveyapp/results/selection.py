"""Which of a study's answers count."""

from dataclasses import dataclass

from django.db.models import QuerySet

from surveyapp.fieldwork.models import REAL_SOURCES, UNFINISHED, Answer, Source, Status
from surveyapp.results.mappings import MAPPINGS
from surveyapp.studies.models import Study


@dataclass(frozen=True)
class Selection:
    answers: QuerySet[Answer]
    simulated: bool


def select_answers(study: Study) -> Selection:
    """Real answers, or simulated ones while there are no real ones. Never previews."""
    answers = study.answers.filter(kind__in=list(MAPPINGS))
    real = study.respondents.filter(source__in=REAL_SOURCES, answers__kind__in=list(MAPPINGS))
    simulated = not real.exists() and study.respondents.filter(source=Source.SIMULATED).exists()
    unfinished = UNFINISHED if study.protocol.analysis.include_unfinished else ()
    counted = answers.filter(
        respondent__source__in=[Source.SIMULATED] if simulated else REAL_SOURCES,
        respondent__status__in=[Status.COMPLETED, *unfinished],
    )
    return Selection(counted, simulated)
