"""Quality flags, as fits and exports need them."""

from collections import defaultdict
from typing import Any

from django.db.models import Q

from estimation.text import counted
from surveyapp.fieldwork.models import UNFINISHED, Flag, Respondent
from surveyapp.fieldwork.quality import judge, review
from surveyapp.results.models import Fit
from surveyapp.studies.models import Study


def refresh_flags(study: Study) -> None:
    review(study.respondents.filter(_in_doubt(study)), study.protocol.quality)


def current_flags(study: Study, ids: list[int]) -> dict[int, list[str]]:
    """The flags that these few people would have after `refresh_flags`. Nothing is stored."""
    doubted = Respondent.objects.filter(_in_doubt(study), pk__in=ids).values_list("pk", flat=True)
    judged = judge(list(doubted), study.protocol.quality)
    return _names(Q(respondent__in=ids)) | {pk: sorted(found) for pk, found in judged.items()}


def _in_doubt(study: Study) -> Q:
    """Those who have not finished, or everyone if the last fit had another time limit."""
    good = study.fits.filter(status=Fit.Status.DONE).order_by("-started_at")
    last = good.values_list("settings", flat=True).first() or {}
    same = last.get("quality", {}).get("rushed_seconds") == study.protocol.quality.rushed_seconds
    return Q(status__in=UNFINISHED) if same else Q()


def flags_by_person(study: Study) -> dict[int, list[str]]:
    return _names(Q(respondent__study=study))


def _names(whose: Q) -> dict[int, list[str]]:
    flags = Flag.objects.filter(whose).order_by("name")
    names = defaultdict(list)
    for person, name in flags.values_list("respondent", "name"):
        names[person].append(name)
    return dict(names)


def left_out_notes(left_out: dict[str, Any]) -> list[str]:
    notes = []
    on_review = left_out["excluded_on_review"]
    if by_rules := left_out["respondents"] - on_review:
        by_flag = ", ".join(f"{name}: {count:,}" for name, count in left_out["flags"].items())
        notes.append(f"Quality flags left out {counted(by_rules, 'respondent')} ({by_flag}).")
    if on_review:
        notes.append(f"The study's team excluded {counted(on_review, 'respondent')} on review.")
    if kept := left_out["kept_on_review"]:
        notes.append(
            f"The study's team kept {counted(kept, 'respondent')} on review, "
            "despite a flag that excludes."
        )
    return notes
