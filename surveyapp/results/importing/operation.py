"""Importing answers: all of the files or none, and never the same answer twice."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from django.db import transaction

from estimation.answers import cells
from estimation.answers.files import Source
from estimation.errors import InputError
from estimation.text import counted, quote
from surveyapp.fieldwork.bulk import insert_answers, refresh_statistics
from surveyapp.fieldwork.models import Respondent
from surveyapp.fieldwork.models import Source as Origin
from surveyapp.fieldwork.quality import review_ids
from surveyapp.results.importing import rows as layout
from surveyapp.results.importing.files import ANONYMOUS, Batch, read_batches
from surveyapp.results.importing.people import came_from_file, match_people, taken_id
from surveyapp.results.importing.surveys import name_survey
from surveyapp.results.mappings import QUESTIONS
from surveyapp.studies import audit
from surveyapp.studies.models import Study

ROWS_AT_ONCE = 20_000


@dataclass
class Imported:
    answers: Counter[str] = field(default_factory=Counter)  # added, by kind
    respondents: int = 0  # added
    skipped: int = 0  # answers that the study already had
    notes: list[str] = field(default_factory=list)


def import_answers(
    study: Study, sources: Sequence[Source], survey: str = "", *, dry_run: bool = False
) -> Imported:
    """`survey` names rows that name none. A dry run reports the same, and stores nothing."""
    state_ids = dict(study.states.values_list("key", "id"))
    report = Imported()
    batches = []
    for source in sources:
        found, notes = read_batches(source, state_ids)
        batches += found
        report.notes += notes
    if not batches:
        raise InputError(" ".join([*report.notes, "Give a file with rows of answers."]))
    with transaction.atomic():
        # Two imports of one file at once would each find it new. Respondents are not held up.
        Study.objects.select_for_update(no_key=True).get(pk=study.pk)
        for batch in batches:
            if survey:
                name_survey(study, batch, survey)
            _store(study, batch, report)
        if dry_run:
            transaction.set_rollback(True)
            return report
        if added := report.answers.total():
            origin = f" from the survey {survey}" if survey else ""
            audit.record(study, f"Imported {counted(added, 'answer')}{origin}.")
    refresh_statistics()
    return report


def _store(study: Study, batch: Batch, report: Imported) -> None:
    texts, numbers = layout.extra_columns(batch)
    by_given_id = match_people(study, batch, layout.personal_columns(batch, texts))
    newcomers = list({p.code: p for p in by_given_id.values() if p.pk is None}.values())
    nameless = study.respondents.filter(code__startswith=ANONYMOUS)
    if newcomers and newcomers[0].code.startswith(ANONYMOUS) and nameless.exists():
        report.notes.append(
            f"{batch.name} has no respondent IDs, and neither had an earlier import. Rows that are "
            "in both files cannot be recognised, and count twice."
        )
    Respondent.objects.bulk_create(newcomers, batch_size=2000)
    people = {person.pk: person for person in by_given_id.values()}

    rows = layout.stored_columns(batch)
    given_ids = batch.table["respondent"].array
    rows["respondent_id"] = np.array([by_given_id[i].pk for i in given_ids.categories])[
        given_ids.codes
    ]
    stored, unmatched = layout.overlap(study, batch.kind, rows)
    repeating = set(rows["respondent_id"][stored])
    rows = rows.assign(**numbers)[~stored]
    texts = {name: values[~stored] for name, values in texts.items()}
    answering = [people[pk] for pk in rows["respondent_id"].unique()]
    for person in answering:
        if not came_from_file(person):
            raise taken_id(batch, person)
        if person.pk in repeating and person.pk in unmatched:
            # An edited copy must not count twice, and a namesake's answers must not be dropped.
            raise InputError(
                f"{batch.name}: the answers of {quote(person.code)} are partly those that the "
                "study has under this ID, and partly not. If this is someone else, add a survey "
                "column that names where the answers came from. If it is the same person, leave "
                "only their new rows: stored answers cannot be changed."
            )

    if "position" not in rows or not layout.places_are_free(
        study, rows.assign(step=rows.get("step", 1))
    ):
        if "position" in rows:
            codes, positions = pd.factorize(rows["position"])
            texts["position_in_file"] = cells.from_codes(codes, [str(p) for p in positions])
        rows["position"] = layout.next_positions(study, rows["respondent_id"])
    _insert(study, batch.kind, rows, texts, people)
    if batch.kind == "pairs":
        review_ids([person.pk for person in answering], study.protocol.quality)

    report.answers += Counter({batch.kind: len(rows)})
    report.respondents += len(newcomers)
    report.skipped += int(stored.sum())
    report.notes += _notes(batch, answering, unmatched)


def _insert(
    study: Study,
    kind: str,
    rows: pd.DataFrame,
    texts: dict[str, pd.Categorical],
    people: dict[int, Respondent],
) -> None:
    usual = layout.usual_details(kind)
    common = {"study_id": study.pk, "kind": kind, "question": QUESTIONS.get(kind)}
    if "seconds" in rows:
        rows["seconds"] = rows["seconds"].astype(object).where(rows["seconds"].notna(), None)
    for start in range(0, len(rows), ROWS_AT_ONCE):
        part = slice(start, start + ROWS_AT_ONCE)
        records: list[dict[str, Any]] = rows.iloc[part].to_dict("records")
        extras = {name: np.asarray(values[part]).tolist() for name, values in texts.items()}
        for index, record in enumerate(records):
            known = people[record["respondent_id"]].background
            detail = {n: own[index] for n, own in extras.items() if own[index] != known.get(n, "")}
            for name, value in usual.items():
                if (given := record.pop(name)) != value:
                    detail[name] = given
            record["detail"] = detail or None
        insert_answers([common | record for record in records])


def _notes(batch: Batch, answering: list[Respondent], with_earlier_answers: set[int]) -> list[str]:
    notes = []
    if returning := sum(person.pk in with_earlier_answers for person in answering):
        notes.append(
            f"{batch.name}: respondent IDs that an earlier file used ({returning:,}) count as the "
            "same people. Different people need other IDs, or a survey column that tells them "
            "apart."
        )
    if simulated := sum(person.source == Origin.SIMULATED for person in answering):
        notes.append(
            f"{batch.name}: respondents marked simulated ({simulated:,}) stay so. Their answers "
            "are used only while the study has no real ones."
        )
    return notes
