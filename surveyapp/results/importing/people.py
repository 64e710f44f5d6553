"""Who an ID in a file is: someone new, or someone whom the study already has."""

import pandas as pd
from django.utils import timezone

from estimation.errors import InputError
from estimation.text import quote
from surveyapp.fieldwork.models import Respondent, Source, Status
from surveyapp.results.deidentifying import public_code
from surveyapp.results.importing.files import Batch
from surveyapp.studies.models import Study

MAX_CODE = 200
_FIELDS = ("code", "source", "version", "background")


def match_people(study: Study, batch: Batch, describing: list[str]) -> dict[str, Respondent]:
    """A respondent per ID, unsaved if new, with the `describing` columns as background.

    As when files are pooled, one ID is one person unless their `survey` differs.
    """
    stored = {person.code: person for person in study.respondents.only(*_FIELDS, "study")}
    # A de-identified export of this very study must not bring its people in again.
    imported = (code for code, person in stored.items() if person.source == Source.IMPORTED)
    disguised = {public: code for code in imported if (public := public_code(study, code)) != code}
    samples = dict(study.samples.values_list("slug", "id"))
    simulated = _simulated_ids(batch)
    columns = [name for name in {*describing, "survey"} if name in batch.table]
    first_rows = batch.table.drop_duplicates("respondent")[["respondent", *sorted(columns)]]
    now = timezone.now()
    people = {}
    for row in first_rows.to_dict("records"):
        given = row.pop("respondent")
        code = disguised.get(given) or _code(given, row.get("survey", ""), stored)
        if len(code) > MAX_CODE:
            raise InputError(f"{batch.name}: the ID {quote(code)} is over {MAX_CODE} characters.")
        if code not in stored:
            stored[code] = Respondent(
                study_id=study.pk,
                sample_id=samples.get(row.get("sample", ""), min(samples.values())),
                code=code,
                source=Source.SIMULATED if given in simulated else Source.IMPORTED,
                status=Status.COMPLETED,
                language="",  # if the file names one, it is among the background
                background={name: text for name, text in row.items() if text},
                finished_at=now,
            )
        elif (stored[code].source == Source.SIMULATED) != (given in simulated):
            raise taken_id(batch, stored[code])
        people[given] = stored[code]
    return people


def came_from_file(person: Respondent) -> bool:
    # The simulator deals its own people a version.
    return person.source == Source.IMPORTED or (
        person.source == Source.SIMULATED and not person.version
    )


def taken_id(batch: Batch, person: Respondent) -> InputError:
    return InputError(
        f"{batch.name}: the ID {quote(person.code)} already belongs to a respondent of this study "
        f"(source: {person.source}), who did not give these answers. If this is someone else, "
        "change the ID, or add a survey column that names where the answers came from."
    )


def _code(given: str, survey: str, stored: dict[str, Respondent]) -> str:
    if not survey:
        return given
    bare = given.removeprefix(f"{survey}:")
    if (qualified := f"{survey}:{bare}") in stored:
        return qualified
    if bare not in stored:
        return given
    holder = stored[bare]
    return bare if came_from_file(holder) and _survey(holder) == survey else qualified


def _survey(person: Respondent) -> str:
    return str(person.background.get("survey", ""))


def _simulated_ids(batch: Batch) -> set[str]:
    if "source" not in batch.table:
        return set()
    ids: pd.Series = batch.table["respondent"]
    marked = batch.table["source"].str.casefold() == Source.SIMULATED.value
    simulated = set(ids[marked].unique())
    if both := sorted(simulated.intersection(ids[~marked].unique())):
        raise InputError(
            f"{batch.name}, column source: only some answers of {quote(both[0])} are marked "
            "simulated. Mark all of them or none."
        )
    return simulated
