"""Each interviewer's work in figures, so that one who leads or hurries respondents stands out."""

from dataclasses import dataclass, field
from statistics import median

from django.db.models import Avg, Count, Exists, OuterRef, QuerySet

from estimation.answers.tables import RESERVED_KEYS
from surveyapp.fieldwork.models import UNFINISHED, Answer, Flag, Interviewer, Respondent, Status
from surveyapp.results.latest import latest_fit
from surveyapp.studies.models import Study


@dataclass
class Work:
    name: str
    started: int = 0
    completed: int = 0
    unfinished: int = 0
    flagged: int = 0
    minutes: list[float] = field(default_factory=list)  # of each completed interview
    pairs: int = 0
    chose_first: int = 0
    ordered: int = 0  # pairs whose states the latest fit puts in an order
    agreed: int = 0
    mean_ratings: dict[str, float] = field(default_factory=dict)  # by task

    @property
    def median_minutes(self) -> float | None:
        return median(self.minutes) if self.minutes else None

    @property
    def first_percent(self) -> float | None:
        return 100 * self.chose_first / self.pairs if self.pairs else None

    @property
    def agreement_percent(self) -> float | None:
        return 100 * self.agreed / self.ordered if self.ordered else None


def work_of(study: Study, interviewers: QuerySet[Interviewer]) -> list[Work]:
    """From all stored answers, including those that flags leave out of the weights."""
    works = {each.pk: Work(each.name) for each in interviewers}
    people = study.respondents.filter(interviewer__in=list(works))
    answers = study.answers.filter(respondent__interviewer__in=list(works))
    _count_people(works, people)
    _count_pairs(works, answers.filter(kind="pairs"), _healthiness(study))
    ratings = answers.filter(kind="ratings").exclude(state__key__in=RESERVED_KEYS)
    means = ratings.values_list("respondent__interviewer", "question").annotate(Avg("value"))
    for interviewer, task, mean in means:
        works[interviewer].mean_ratings[task] = mean
    return [work for work in works.values() if work.started]


def _count_people(works: dict[int, Work], people: QuerySet[Respondent]) -> None:
    rows = people.annotate(flagged=Exists(Flag.objects.filter(respondent=OuterRef("pk"))))
    for interviewer, status, start, end, flagged in rows.values_list(
        "interviewer", "status", "started_at", "finished_at", "flagged"
    ):
        work = works[interviewer]
        work.started += 1
        work.unfinished += status in UNFINISHED
        work.flagged += flagged
        if status == Status.COMPLETED and end:
            work.completed += 1
            work.minutes.append((end - start).total_seconds() / 60)


def _count_pairs(works: dict[int, Work], pairs: QuerySet[Answer], health: dict[str, float]) -> None:
    rows = pairs.values_list("respondent__interviewer", "state__key", "second_state__key", "choice")
    for interviewer, first, second, choice, times in rows.annotate(Count("id")):
        work = works[interviewer]
        work.pairs += times
        work.chose_first += times * (choice == "a")
        if first in health and second in health and health[first] != health[second]:
            work.ordered += times
            work.agreed += times * ((choice == "a") == (health[first] > health[second]))


def _healthiness(study: Study) -> dict[str, float]:
    """Higher is healthier: the latest fit's scores, or its weights if the method has none."""
    fit = latest_fit(study)
    rows = fit.result["weights"] if fit else []
    scores = {row["state"]: row["score"] for row in rows if row["score"] is not None}
    return scores or {row["state"]: -row["weight"] for row in rows if row["weight"] is not None}
