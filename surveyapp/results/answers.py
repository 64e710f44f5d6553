"""The bridge from stored answers to the tables that `estimation` works on."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from django.db.models import QuerySet

from estimation.answers import cells
from estimation.answers.tables import Answers
from estimation.simulated import SIMULATED_WARNING
from surveyapp.fieldwork.decisions import decisions_by_person
from surveyapp.fieldwork.models import Answer, Respondent
from surveyapp.results.columnar import expand_json, fetch_columns
from surveyapp.results.fit_input import pack_ids, unpack_ids
from surveyapp.results.flags import flags_by_person, left_out_notes, refresh_flags
from surveyapp.results.freshness import stamp
from surveyapp.results.mappings import DETAIL, MAPPINGS, STATE, TEXT, Place
from surveyapp.results.selection import Tally, apply_flags, read_statuses, select_respondents
from surveyapp.studies.models import Study
from surveyapp.studies.states import state_infos

_NUMBERS = {"position": "int32", "step": "int16", "seconds": "float64"}
_COMMON = {"id": "int64", "respondent_id": "int64", "language": TEXT, DETAIL: TEXT, **_NUMBERS}
_PERSON = {"code": TEXT, "sample__slug": TEXT, "source": TEXT, "version": TEXT, "language": TEXT}


@dataclass(frozen=True)
class Extent:
    """How much was read, counted from the rows themselves while more may be arriving."""

    simulated: bool
    respondents: int
    answers: dict[str, int]
    last_answer_id: int | None
    last_answer_at: datetime | None
    left_out: dict[str, Any]
    exact_stamp: str
    answer_ids: bytes


def read_study(study: Study) -> tuple[Answers, Extent]:
    """The answers that count, in the public layouts, with what is known of who gave them."""
    refresh_flags(study)
    statuses = read_statuses(study)
    stored = _stored_columns(study)
    answered = np.concatenate([columns["respondent_id"] for columns in stored.values()])
    selection = select_respondents(study, statuses, pd.unique(answered))
    ids = np.concatenate([columns["id"] for columns in stored.values()])
    ids = ids[np.isin(answered, selection.respondents)]
    flags = flags_by_person(study)
    inclusion = apply_flags(study, selection, flags, decisions_by_person(study))
    stored = _given_by(stored, inclusion.kept)

    last_id = max((int(columns["id"].max()) for columns in stored.values()), default=None)
    extent = Extent(
        simulated=selection.simulated,
        respondents=len(inclusion.kept),
        answers={kind: len(columns["id"]) for kind, columns in stored.items()},
        last_answer_id=last_id,
        last_answer_at=study.answers.get(pk=last_id).answered_at if last_id else None,
        left_out=inclusion.left_out,
        exact_stamp=stamp(Tally(len(ids), int(ids.max(initial=0)), selection.finished)),
        answer_ids=pack_ids([columns["id"] for columns in stored.values()]),
    )
    notes = [SIMULATED_WARNING] if selection.simulated else []
    notes += left_out_notes(inclusion.left_out)
    return _answers(study, stored, flags, notes), extent


def read_again(study: Study, answer_ids: bytes) -> Answers:
    """Those of an earlier reading's answers that are still there, whether or not they count now."""
    ids, stored = unpack_ids(answer_ids), _stored_columns(study)
    for kind, columns in stored.items():
        wanted = np.isin(columns["id"], ids)
        stored[kind] = {name: values[wanted] for name, values in columns.items()}
    people = np.concatenate([columns["respondent_id"] for columns in stored.values()])
    return _answers(study, _given_by(stored, people), {}, [])


def read_part(study: Study, kind: str, ids: list[int], flags: dict[int, list[str]]) -> pd.DataFrame:
    """These few people's rows of one table, indexed by who gave them. No rows, no columns."""
    if not ids:
        return pd.DataFrame()
    # Naming the study as well would tempt the database to go through all of its answers.
    stored = {kind: _fetch(kind, Answer.objects.filter(respondent__in=ids))}
    people = _people(Respondent.objects.filter(pk__in=ids), flags)
    if not (stored := _given_by(stored, people.index.to_numpy())):
        return pd.DataFrame()
    return _table(kind, stored[kind], people, _keys(study)).set_axis(stored[kind]["respondent_id"])


def table_columns(kind: str, led: bool, background: set[str], details: set[str]) -> list[str]:
    """The columns of a whole table, given the keys that its people and answers have."""
    usual = ["sample", "source", "version", "flags", *["interviewer"] * led, "language"]
    further = [*usual, *sorted(background), *sorted(details), *_NUMBERS]
    return list(dict.fromkeys(["respondent", *MAPPINGS[kind], *further]))


def _answers(
    study: Study, stored: dict[str, dict[str, Any]], flags: dict[int, list[str]], notes: list[str]
) -> Answers:
    # Read after the answers, so that nobody and nothing that they refer to is missing.
    people, keys = _people(study.respondents.all(), flags), _keys(study)
    tables = {kind: _table(kind, stored.pop(kind), people, keys) for kind in list(stored)}
    return Answers(tables, state_infos(study), notes)


def _keys(study: Study) -> pd.Series:
    return pd.Series(dict(study.states.values_list("id", "key")), dtype="str")


def _stored_columns(study: Study) -> dict[str, dict[str, Any]]:
    return {kind: _fetch(kind, study.answers.all()) for kind in MAPPINGS}


def _fetch(kind: str, answers: QuerySet[Answer]) -> dict[str, Any]:
    dtypes = {place.field: _stored_type(place) for place in MAPPINGS[kind].values()} | _COMMON
    return fetch_columns(answers.filter(kind=kind), dtypes)


def _given_by(stored: dict[str, dict[str, Any]], people: np.ndarray) -> dict[str, dict[str, Any]]:
    """By kind, the fields of these people's answers, with each person's in the order given."""
    for columns in stored.values():
        order = np.lexsort((columns["step"], columns["position"], columns["respondent_id"]))
        order = order[np.isin(columns["respondent_id"][order], people)]
        for name, values in columns.items():
            columns[name] = values[order]
    return {kind: columns for kind, columns in stored.items() if len(columns["id"])}


def _stored_type(place: Place) -> str:
    if place.digit is not None:
        return TEXT
    return "int64" if place.dtype == STATE else place.dtype


def _people(rows: QuerySet[Respondent], flags: dict[int, list[str]]) -> pd.DataFrame:
    columns = fetch_columns(rows, {"id": "int64", "background": TEXT, **_PERSON})
    people = pd.DataFrame(columns).set_index("id")
    people["flags"] = pd.Categorical([";".join(flags.get(pk, ())) for pk in people.index])
    led = rows.filter(interviewer__isnull=False)
    if names := dict(led.values_list("id", "interviewer__name")):
        people["interviewer"] = pd.Categorical([names.get(pk, "") for pk in people.index])
    return people.rename(columns={"sample__slug": "sample"})


def _table(
    kind: str, stored: dict[str, Any], people: pd.DataFrame, keys: pd.Series
) -> pd.DataFrame:
    who, ids = pd.factorize(stored["respondent_id"])
    people = people.loc[ids]

    def per_answer(column: pd.Series) -> pd.Categorical:
        return _used(column.array).take(who)

    for name, values in stored.items():
        if isinstance(values, pd.Categorical):  # Rows that do not count must leave no trace.
            stored[name] = _used(values)
    details = expand_json(stored[DETAIL])
    own = {"respondent": per_answer(people["code"])} | {
        name: _column(place, stored[place.field], details.get(name), keys)
        for name, place in MAPPINGS[kind].items()
    }
    further = {name: per_answer(people[name]) for name in ("sample", "source", "version", "flags")}
    if "interviewer" in people:
        further["interviewer"] = per_answer(people["interviewer"])
    language = pd.Series(stored["language"])
    further["language"] = _over(language.where(language != ""), per_answer(people["language"]))
    # What an imported file said, of a person and then of an answer, stands over our defaults.
    for name, values in expand_json(_used(people["background"].array)).items():
        further[name] = _over(pd.Series(per_answer(values)), further.get(name))
    for name, values in details.items():
        further[name] = _over(values, further.get(name))
    further |= {name: stored[name] for name in _NUMBERS}
    return pd.DataFrame(own | {n: v for n, v in further.items() if n not in own}, copy=False)


def _column(place: Place, values: Any, detail: pd.Series | None, keys: pd.Series) -> Any:
    if place.dtype == STATE:
        return cells.from_codes(keys.index.get_indexer(values), keys.tolist())
    if place.field == DETAIL:
        usual = cells.constant(str(place.usual), len(values))
        values = usual if detail is None else _over(detail, usual)
    if place.dtype == TEXT or not isinstance(values, pd.Categorical):
        return values
    texts = cells.distinct(values)
    numbers = [float(text if place.digit is None else text[place.digit]) for text in texts]
    return np.array(numbers).astype(place.dtype)[values.codes]


def _over(top: pd.Series, bottom: pd.Categorical | None) -> pd.Categorical:
    """`top`, and where that is missing, `bottom` or else empty text."""
    if bottom is None:
        bottom = cells.constant("", len(top))
    texts, codes = cells.distinct(top.array), top.array.codes
    codes = np.where(codes < 0, bottom.codes.astype(np.int32) + len(texts), codes)
    return _used(cells.from_codes(codes, [*texts, *cells.distinct(bottom)]))


def _used(column: pd.Categorical) -> pd.Categorical:
    """Without unused categories. pandas' own way sorts the whole column."""
    used = np.bincount(column.codes[column.codes >= 0], minlength=len(column.categories)) > 0
    return column if used.all() else column.set_categories(column.categories[used])
