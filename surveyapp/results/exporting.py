"""A study's states, answers and results as files. `study import` and `estimate` read them back."""

from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from estimation.anchoring.anchors import OWN_REFERENCE
from estimation.answers.labels import Variables
from estimation.answers.tables import COLUMNS, RESERVED_KEYS, StateInfo
from estimation.answers.writing import XLSX_ROWS, states_table, write_pieces, write_table
from estimation.errors import InputError
from estimation.methods import METHODS
from estimation.published import DEFAULT_REFERENCE
from surveyapp.results import codebook
from surveyapp.results.analysis import reference_name
from surveyapp.results.census import Census, take_census
from surveyapp.results.freshness import is_as_planned
from surveyapp.results.latest import latest_fit
from surveyapp.results.models import Fit
from surveyapp.results.streaming import AnswerStream
from surveyapp.studies.models import Study
from surveyapp.studies.states import known_weights, state_infos

FORMATS = {"csv": "CSV", "xlsx": "Excel", "dta": "Stata", "sav": "SPSS"}
RESULTS = ("weights", "draws")


@dataclass(frozen=True)
class Export:
    paths: list[Path]
    notes: list[str]
    simulated: bool


def export_study(
    study: Study, folder: Path, format: str = "csv", de_identified: bool = False
) -> Export:
    """Write the states, the answers that a fit would use, the latest results and a codebook."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be used as a folder: {error.strerror}.") from None
    census = take_census(study)
    for kind, count in census.counts.items():
        if format == "xlsx" and count > XLSX_ROWS:
            raise InputError(
                f"Excel holds {XLSX_ROWS:,} rows, and this study has {count:,} answers of the "
                f"kind {kind}. Choose CSV, Stata or SPSS."
            )
    notes = [*census.notes, *study.wording_notes()]
    if not census.counts:
        notes.append(f"{study.slug} has no answers to export yet.")
    if not study.protocol.analysis.include_unfinished:
        notes.append("Respondents who did not finish are left out, as they are from fits.")
    states = state_infos(study)
    if (reference := reference_name(study)) not in (OWN_REFERENCE, DEFAULT_REFERENCE):
        # Without these, the files would be anchored on another reference than the study is.
        states = _with_weights(states, known_weights(study, states))
        notes.append(f"The states' reference_weight column holds the weights of {reference}.")

    def path(name: str) -> Path:
        return folder / f"{name}.{format}"

    table = states_table(states)
    written = {"states": codebook.state_variables(table.columns)}
    write_table(table, path("states"), written["states"])
    for kind in census.counts:
        stream = AnswerStream(study, kind, census.columns[kind], de_identified)
        written[kind] = _write_answers(stream, census, path(kind))
    for suffix, fit in exported_fits(study).items():
        notes += _fit_notes(fit, path(f"weights{suffix}").name, census)
        for name in RESULTS:
            if variables := write_result(fit, name, path(name + suffix)):
                written[name + suffix] = variables
    write_table(codebook.codebook(written, format), path("codebook"), codebook.CODEBOOK)

    suffixes = ["", *(f"-{method}" for method in METHODS)]
    notes += [
        f"{path(name)} was there before and is no part of this export."
        for name in (*COLUMNS, *(name + suffix for name in RESULTS for suffix in suffixes))
        if name not in written and path(name).exists()
    ]
    return Export([path(name) for name in (*written, "codebook")], notes, census.simulated)


def exported_fits(study: Study) -> dict[str, Fit]:
    """Each method's latest good fit, by what its files have after their name."""
    methods = study.protocol.analysis.methods
    fits = {"" if m == methods[0] else f"-{m}": latest_fit(study, m) for m in methods}
    return {suffix: fit for suffix, fit in fits.items() if fit}


def write_result(fit: Fit, name: str, path: Path) -> Variables | None:
    """Write one of RESULTS, and return its columns. A fit without intervals has no draws."""
    if name == "weights":
        table = fit.weights_table()
        variables = codebook.weight_variables(table, fit.method)
    elif (draws := fit.draws_table()) is not None:
        table = draws.reset_index()
        variables = codebook.draw_variables(table, fit.quantity)
    else:
        return None
    write_table(table, path, variables)
    return variables


def _write_answers(stream: AnswerStream, census: Census, path: Path) -> Variables:
    variables = codebook.answer_variables(stream.study, stream.columns)
    if path.suffix == ".csv":
        write_pieces(stream.csv(census.people), path)
    else:
        # Everyone may have withdrawn since the census.
        parts = list(stream.parts(census.people)) or [pd.DataFrame(columns=stream.columns)]
        write_table(pd.concat(parts, ignore_index=True), path, variables)
    return variables


def _fit_notes(fit: Fit, file: str, census: Census) -> list[str]:
    notes = []
    if fit.simulated and not census.simulated:
        notes.append(f"{file} comes from simulated answers, not from people.")
    if fit.answers != census.counts or not is_as_planned(fit.study, fit):
        notes.append(
            f"{file} is from fit {fit.pk}, and the answers or settings have changed since. "
            "Fit again for weights that match these files."
        )
    return notes


def _with_weights(
    states: tuple[StateInfo, ...], weights: dict[str, float]
) -> tuple[StateInfo, ...]:
    return tuple(
        state
        if state.key in RESERVED_KEYS
        else replace(state, reference_weight=weights.get(state.key))
        for state in states
    )
