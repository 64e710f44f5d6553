"""Flags: doubts about a respondent's answers, each with its reason in figures."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import median
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.fields.json import KT

from estimation.answers.tables import ORDER_UNKNOWN
from estimation.diagnostics import habits
from surveyapp.fieldwork.models import Answer, Flag, Respondent, Source
from surveyapp.studies import direct
from surveyapp.studies.protocol import Quality

PEOPLE_AT_ONCE = 500

_OWN_ANSWERS = """
    SELECT question, choice, value, seconds FROM fieldwork_answer
    WHERE respondent_id = %s AND (kind = 'pairs' OR question = 'check') ORDER BY position, step"""

Reasons = dict[str, str]  # by the flag's name


class Given(NamedTuple):
    """As much of an answer as the rules look at."""

    question: str
    choice: str
    value: float | None
    seconds: float | None
    sides_known: bool = True  # an imported file may give only a winner and a loser

    @classmethod
    def of(cls, columns: Mapping[str, Any]) -> "Given":
        return cls(columns["question"], columns["choice"], columns["value"], columns["seconds"])


def find_flags(answers: Sequence[Given], quality: Quality) -> Reasons:
    """Judge one person's answers, in the order given."""
    pairs = [answer for answer in answers if answer.question == "pair"]
    chose_first = [answer.choice == "a" for answer in pairs if answer.sides_known]
    seconds = [answer.seconds for answer in pairs if answer.seconds is not None]
    checks = [answer.value for answer in answers if answer.question == "check"]
    quick = [taken < quality.rushed_seconds for taken in seconds]
    reasons = {}
    if any(quick) and habits.rushes(seconds, quality.rushed_seconds):
        reasons["rushing"] = (
            f"Answered {sum(quick)} of {len(quick)} pairs in under {quality.rushed_seconds:g} s "
            f"(median {median(seconds):.1f} s)."
        )
    if habits.picks_one_side(chose_first):
        side = "first" if chose_first[0] else "second"
        reasons["one_sided"] = f"Chose the {side} person in all {len(chose_first)} pairs."
    if habits.alternates(chose_first):
        reasons["alternating"] = f"Changed sides at every one of {len(chose_first)} pairs."
    if failed := checks.count(0):
        reasons["failed_check"] = (
            f"Chose the severe state as healthier in {failed} of {len(checks)} check "
            f"pair{'s' * (len(checks) > 1)}."
        )
    return reasons


def final_flags(respondent: Respondent, last: Answer | None) -> Reasons:
    """The flags of someone who is finishing, whose last answer is not stored yet."""
    if respondent.source == Source.PREVIEW:
        return {}
    answers = [Given(*row) for row in direct.select(_OWN_ANSWERS, respondent.pk)]
    if last is not None:
        answers.append(Given.of(vars(last)))
    return find_flags(answers, respondent.study.protocol.quality)


def replace_flags(found: Mapping[int, Reasons]) -> None:
    """Call this in a transaction that has these respondents' rows locked."""
    Flag.objects.filter(respondent__in=list(found)).delete()
    Flag.objects.bulk_create(
        Flag(respondent_id=person, name=name, reason=reason)
        for person, reasons in found.items()
        for name, reason in reasons.items()
    )


def review(people: QuerySet[Respondent], quality: Quality) -> None:
    """Bring these people's flags up to date with their answers. No status changes."""
    review_ids(list(people.exclude(source=Source.PREVIEW).values_list("pk", flat=True)), quality)


def review_ids(people: Sequence[int], quality: Quality) -> None:
    for start in range(0, len(people), PEOPLE_AT_ONCE):
        found = judge(people[start : start + PEOPLE_AT_ONCE], quality)
        stored: dict[int, Reasons] = defaultdict(dict)
        flags = Flag.objects.filter(respondent__in=list(found))
        for person, name, reason in flags.values_list("respondent", "name", "reason"):
            stored[person][name] = reason
        if changed := [person for person in found if found[person] != stored[person]]:
            _correct(changed, quality)


def _correct(people: list[int], quality: Quality) -> None:
    # Judged again under a lock, as they may have just finished or withdrawn. One row at a time,
    # so that this cannot deadlock with a ledger that is releasing several.
    for person in people:
        with transaction.atomic():
            row = Respondent.objects.select_for_update(no_key=True).filter(pk=person)
            replace_flags(judge(list(row.values_list("pk", flat=True)), quality))


def judge(people: Sequence[int], quality: Quality) -> dict[int, Reasons]:
    answers = _answers_of(people)
    return {person: find_flags(answers[person], quality) for person in people}


def _answers_of(people: Iterable[int]) -> dict[int, list[Given]]:
    judged = Answer.objects.filter(Q(kind="pairs") | Q(question="check"), respondent__in=people)
    rows = judged.order_by("respondent_id", "position", "step").values_list(
        "respondent", "question", "choice", "value", "seconds", KT(f"detail__{ORDER_UNKNOWN}")
    )
    answers = defaultdict(list)
    for person, question, choice, value, seconds, unknown in rows:
        sides_known = str(unknown).lower() != "true"
        answers[person].append(Given(question, choice, value, seconds, sides_known))
    return answers
