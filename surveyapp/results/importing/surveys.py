"""The surveys that imported answers came from."""

from typing import Any

import pandas as pd
from django.db.models import Count, Max
from django.db.models.fields.json import KT

from estimation.errors import InputError
from estimation.text import quote
from surveyapp.fieldwork.models import Source
from surveyapp.results.importing import rows as layout
from surveyapp.results.importing.files import Batch
from surveyapp.studies.models import Study

TOO_MANY_FOR_CHANCE = 10  # answers that agree in respondent ID, question and reply


def imported_surveys(study: Study) -> list[Any]:
    people = study.respondents.filter(source=Source.IMPORTED)
    surveys = people.values(name=KT("background__survey")).annotate(
        people=Count("id", distinct=True), rows=Count("answers"), at=Max("started_at")
    )
    return list(surveys.order_by("-at"))


def name_survey(study: Study, batch: Batch, survey: str) -> None:
    """Give the name to rows that have none."""
    table = batch.table
    own = table["survey"].astype(str) if "survey" in table else pd.Series("", index=table.index)
    if (own == "").any():
        _refuse_renamed_copy(study, batch, survey)
        table["survey"] = pd.Categorical(own.where(own != "", survey))


def _refuse_renamed_copy(study: Study, batch: Batch, survey: str) -> None:
    """Under another name, the same people would pass for new ones and count twice."""
    earlier: dict[str, dict[str, int]] = {}
    for pk, code, background in study.respondents.values_list("pk", "code", "background"):
        if (name := background.get("survey", "")) != survey:
            earlier.setdefault(name, {})[code.removeprefix(f"{name}:")] = pk
    rows = layout.stored_columns(batch)
    for name, people in earlier.items():
        ids = batch.table["respondent"].astype(str).map(people).to_numpy(dtype=float)
        shared = rows.assign(respondent_id=ids).dropna(subset="respondent_id")
        if len(shared) < min(len(rows), TOO_MANY_FOR_CHANCE):
            continue
        stored, _ = layout.overlap(study, batch.kind, shared.astype({"respondent_id": "int64"}))
        if stored.all():
            where = f" under the name {quote(name)}" if name else ""
            raise InputError(
                f"{batch.name}: the study already has {len(shared):,} of these answers{where}, "
                "and they would count twice. Use the same name, or leave those rows out."
            )
