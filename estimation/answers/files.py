"""Answers, states and reference weights from users' files. docs/files.md has the layouts."""

from collections.abc import Iterable
from pathlib import Path, PurePath

from estimation.answers import ihme, kinds
from estimation.answers.layouts import Layout
from estimation.answers.pooling import Part, pool
from estimation.answers.reading import read_sheet, read_sheets
from estimation.answers.sheet import Sheet
from estimation.answers.sources import Source, Upload
from estimation.answers.states import (
    REFERENCE_LAYOUTS,
    STATES_LAYOUTS,
    StatesFile,
    parse_reference,
    parse_states,
)
from estimation.answers.tables import Answers, Reference, StateInfo
from estimation.errors import InputError, TooFewAnswers
from estimation.text import quote, some

__all__ = ["Source", "StatesFile", "Upload", "read_answers", "read_reference", "read_states"]

# What an export holds beside its answers.
_COMPANIONS = (
    Layout("fitted weights", ("state", "weight", "score", "se", "answers"), skipped=True),
    Layout("draws", ("state", "draw_0"), skipped=True, wide=True),
    Layout("a codebook", ("file", "column", "label", "type", "meaning"), skipped=True),
)
# A reference is recognised only to say that it does not belong among the answers.
_LAYOUTS = (*kinds.LAYOUTS, *STATES_LAYOUTS, ihme.LAYOUT, *_COMPANIONS, REFERENCE_LAYOUTS[0])


def read_answers(sources: Iterable[Source] | Source) -> Answers:
    """Pool answer files of any kinds. A states file among them describes the states."""
    sources = [sources] if isinstance(sources, str | Path | Upload) else list(sources)
    parts: list[Part] = []
    states: dict[str, StateInfo] = {}
    notes: list[str] = []
    for source in sources:
        sheets = read_sheets(source, _LAYOUTS)
        for sheet in sheets:
            kind = sheet.layout.kind
            if kind == "reference" and len(sheets) == 1:
                raise InputError(
                    f"{sheet.name} holds weights, not answers. Give it as the reference instead."
                )
            if kind == "reference":
                sheet.note("left out, because it holds weights and not answers.")
            elif sheet.layout.skipped:
                sheet.note(f"left out, because it holds {kind} and not answers.")
            elif kind == "states":
                _add_states(sheet, states)
            elif len(table := kinds.answer_table(sheet)):
                anonymous = "respondent" not in sheet
                parts.append(Part(sheet.name, _stem(source), kind, table, sheet.rows, anonymous))
            else:
                sheet.note("there are no answers under the header.")
            notes += sheet.notes
    if not parts:
        given = some([_name(source) for source in sources]) or "an empty list of files"
        raise TooFewAnswers(f"There are no answers in {given}. Give a file with rows of answers.")
    tables, pooling_notes = pool(parts, tuple(states.values()))
    return Answers(tables, tuple(states.values()), list(dict.fromkeys(notes + pooling_notes)))


def read_states(source: Source) -> StatesFile:
    return _parse_states(read_sheet(source, (*STATES_LAYOUTS, ihme.LAYOUT)))


def read_reference(source: Source) -> Reference:
    """Weights from a reference file, a weights or states file of ours, or IHME's download."""
    sheet = read_sheet(source, (*REFERENCE_LAYOUTS, ihme.LAYOUT))
    if sheet.layout is ihme.LAYOUT:
        sheet = ihme.as_reference(sheet)
    return Reference(_stem(source), parse_reference(sheet), notes=sheet.notes)


def _parse_states(sheet: Sheet) -> StatesFile:
    return parse_states(ihme.as_states(sheet) if sheet.layout is ihme.LAYOUT else sheet)


def _add_states(sheet: Sheet, known: dict[str, StateInfo]) -> None:
    """Pooled exports each bring a states file. The first to describe a state is followed."""
    differing = [
        quote(state.key)
        for state in _parse_states(sheet).states
        if known.setdefault(state.key, state) != state
    ]
    if differing:
        sheet.note(f"an earlier states file differs on {some(differing)}, and was followed.")
    kinds.check_state_count(sheet.name, len(known))


def _name(source: Source) -> str:
    return source.name if isinstance(source, Upload) else str(source)


def _stem(source: Source) -> str:
    return PurePath(_name(source)).stem
