"""Which of a study's answers count.

Answers are never joined to respondents in SQL. Just after a large import, PostgreSQL's statistics
are out of date, and it then picks a plan for that join which takes minutes.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db.models import Count, Max

from surveyapp.fieldwork.models import FINISHED, REAL_SOURCES, UNFINISHED, Source, Status
from surveyapp.results.columnar import fetch_columns
from surveyapp.results.mappings import MAPPINGS, TEXT
from surveyapp.studies.models import Study


@dataclass(frozen=True)
class Selection:
    respondents: np.ndarray  # ids, before any flag is looked at
    simulated: bool
    finished: int = 0  # how many of them


@dataclass(frozen=True)
class Tally:
    answers: int = 0
    last_answer_id: int = 0
    finished: int = 0  # a closing page adds no answer, but may give someone a group
    simulated: bool = False


@dataclass(frozen=True)
class Inclusion:
    kept: np.ndarray  # ids
    left_out: dict[str, Any]  # how many respondents in all, for each flag, and on review


def read_statuses(study: Study) -> dict[str, Any]:
    """Read these before the answers, so that whoever has finished comes with all of theirs."""
    return fetch_columns(study.respondents.all(), {"id": "int64", "source": TEXT, "status": TEXT})


def select_respondents(study: Study, people: dict[str, Any], answered: np.ndarray) -> Selection:
    """Of those who answered: real people, or simulated ones while there are none. No previews."""
    present = np.isin(people["id"], answered)
    real = present & people["source"].isin(REAL_SOURCES)
    chosen = real if real.any() else present & people["source"].isin([Source.SIMULATED])
    counted = chosen & people["status"].isin(counted_statuses(study))
    finished = int((counted & people["status"].isin(FINISHED)).sum())
    return Selection(people["id"][counted], bool(chosen.any() and not real.any()), finished)


def counted_statuses(study: Study) -> list[Status]:
    return [*FINISHED, *(UNFINISHED if study.protocol.analysis.include_unfinished else ())]


def apply_flags(
    study: Study, selection: Selection, flags: dict[int, list[str]], decisions: dict[int, bool]
) -> Inclusion:
    """A decision, which says whether someone is excluded on review, stands over their flags."""
    quality = study.protocol.quality
    people = selection.respondents
    flagged = np.isin(people, [pk for pk, names in flags.items() if quality.excludes(names)])
    reviewed = np.isin(people, list(decisions))
    on_review = np.isin(people, [pk for pk, excluded in decisions.items() if excluded])
    by_rules = flagged & ~reviewed
    counts = Counter(name for person in people[by_rules] for name in flags[person])
    out = by_rules | on_review
    left_out = {
        "respondents": int(out.sum()),
        "flags": {name: counts[name] for name in quality.exclude},
        "excluded_on_review": int(on_review.sum()),
        "kept_on_review": int((flagged & ~out).sum()),
    }
    return Inclusion(people[~out], left_out)


def tally_answers(study: Study) -> Tally:
    """The answers that count unless flagged, without reading them. Any may change a flag."""
    statuses = read_statuses(study)
    by_person = study.answers.filter(kind__in=list(MAPPINGS)).values_list("respondent_id")
    rows = list(by_person.annotate(Count("id"), Max("id")))
    people, counts, last_ids = np.array(rows, dtype=np.int64).reshape(-1, 3).T
    selection = select_respondents(study, statuses, people)
    counted = np.isin(people, selection.respondents)
    last_id = int(last_ids[counted].max(initial=0))
    return Tally(int(counts[counted].sum()), last_id, selection.finished, selection.simulated)
