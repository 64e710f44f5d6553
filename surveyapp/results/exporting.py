"""A study's states and answers as files that `study import` and `estimate` read back."""

from dataclasses import dataclass, replace
from pathlib import Path

from estimation.anchoring.anchors import DEFAULT_REFERENCE, OWN_REFERENCE
from estimation.answers.tables import COLUMNS, RESERVED_KEYS, StateInfo
from estimation.answers.writing import states_table, write_table
from estimation.errors import InputError
from surveyapp.results.analysis import reference_name
from surveyapp.results.answers import study_answers
from surveyapp.studies.models import Study
from surveyapp.studies.states import known_weights

FORMATS = ("csv", "xlsx", "dta", "sav")


@dataclass(frozen=True)
class Export:
    paths: list[Path]
    notes: list[str]


def export_study(study: Study, folder: Path, format: str = "csv") -> Export:
    """Write the states, and a file per kind of the answers that a fit would use."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be used as a folder: {error.strerror}.") from None
    answers = study_answers(study)
    notes = [*answers.notes, *study.wording_notes()]
    if not answers.tables:
        notes.append(f"{study.slug} has no answers to export yet.")
    if not study.protocol.analysis.include_unfinished:
        notes.append("Respondents who did not finish are left out, as they are from fits.")
    states = answers.states
    if (reference := reference_name(study)) not in (OWN_REFERENCE, DEFAULT_REFERENCE):
        # Without these, the files would be anchored on another reference than the study is.
        states = _with_weights(states, known_weights(study, states))
        notes.append(f"The states' reference_weight column holds the weights of {reference}.")

    paths = {name: folder / f"{name}.{format}" for name in ("states", *COLUMNS)}
    tables = {"states": states_table(states), **answers.tables}
    for name, table in tables.items():
        write_table(table, paths[name])
    notes += [
        f"{path} was there before and is no part of this export."
        for name, path in paths.items()
        if name not in tables and path.exists()
    ]
    return Export([paths[name] for name in tables], notes)


def _with_weights(
    states: tuple[StateInfo, ...], weights: dict[str, float]
) -> tuple[StateInfo, ...]:
    return tuple(
        state
        if state.key in RESERVED_KEYS
        else replace(state, reference_weight=weights.get(state.key))
        for state in states
    )
