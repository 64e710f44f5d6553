"""Quality flags, as fits and exports need them."""

from collections import defaultdict
from typing import Any

from estimation.remarks import counted
from surveyapp.fieldwork.models import UNFINISHED, Flag
from surveyapp.fieldwork.quality import review
from surveyapp.results.models import Fit
from surveyapp.studies.models import Study


def refresh_flags(study: Study) -> None:
    """Judge those who have not finished, or everyone if the last fit had another time limit."""
    quality = study.protocol.quality
    good = study.fits.filter(status=Fit.Status.DONE).order_by("-started_at")
    last = good.values_list("settings", flat=True).first() or {}
    people = study.respondents.all()
    if last.get("quality", {}).get("rushed_seconds") == quality.rushed_seconds:
        people = people.filter(status__in=UNFINISHED)
    review(people, quality)


def flags_by_person(study: Study) -> dict[int, list[str]]:
    flags = Flag.objects.filter(respondent__study=study).order_by("name")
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
