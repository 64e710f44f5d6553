"""Reading and checking the files of an import, before anything is stored."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd

from estimation.answers import cells
from estimation.answers.files import Source, Upload, read_answers
from estimation.answers.tables import COLUMNS
from estimation.errors import InputError, TooFewAnswers
from estimation.text import quote, some
from surveyapp.results.mappings import MAPPINGS, STATE

MAX_NAMED = 5
ANONYMOUS = "row-"


@dataclass(frozen=True)
class Batch:
    """One file's answers of one kind, with state ids in place of keys."""

    name: str
    kind: str
    table: pd.DataFrame


def read_batches(source: Source, state_ids: Mapping[str, int]) -> tuple[list[Batch], list[str]]:
    name = source.name if isinstance(source, Upload) else str(source)
    try:
        answers = read_answers(source)
    except TooFewAnswers:
        return [], [f"{name} holds no answers, so nothing was taken from it."]
    batches = []
    for kind, table in answers.tables.items():
        _name_anonymous(name, kind, table)
        _number_states(name, kind, table, state_ids)
        batches.append(Batch(name, kind, table))
    return batches, answers.notes


def _name_anonymous(name: str, kind: str, table: pd.DataFrame) -> None:
    """The reader names people without IDs after the file. A renamed copy must match too."""
    made_up = re.compile(rf"{re.escape(name.removeprefix('./'))}.*:\d+")
    if not all(made_up.search(code) for code in cells.distinct(table["respondent"].array)):
        return
    content = [name for name in (*COLUMNS[kind][1:], "survey") if name in table]
    rows = pd.util.hash_pandas_object(table[content], index=False).to_numpy()
    ranks = np.argsort(np.argsort(rows, kind="stable"))
    digest = int(rows.sum())
    codes = [f"{ANONYMOUS}{digest:016x}-{rank + 1}" for rank in range(len(rows))]
    table["respondent"] = cells.from_codes(ranks, codes)


def _number_states(name: str, kind: str, table: pd.DataFrame, ids: Mapping[str, int]) -> None:
    columns = [column for column, place in MAPPINGS[kind].items() if place.dtype == STATE]
    used = sorted({key for column in columns for key in table[column].unique()})
    # As beside a states file, letter case is forgiven where only one state can be meant.
    alike: dict[str, list[str]] = {}
    for key in ids:
        alike.setdefault(key.casefold(), []).append(key)
    known = {key: ids[key] for key in used if key in ids} | {
        key: ids[same[0]] for key in used if len(same := alike.get(key.casefold(), [])) == 1
    }
    if unknown := [key for key in used if key not in known]:
        described = [_with_near_match(key, alike) for key in unknown[:MAX_NAMED]]
        raise InputError(
            f"{name}: the study has no state {some(described + unknown[MAX_NAMED:], MAX_NAMED)}. "
            "Correct the keys, or add these states to the study first."
        )
    for column in columns:
        keys = table[column].array
        table[column] = np.array([known.get(key, 0) for key in cells.distinct(keys)])[keys.codes]


def _with_near_match(key: str, alike: Mapping[str, list[str]]) -> str:
    near = [quote(alike[match][0]) for match in get_close_matches(key.casefold(), alike, n=2)]
    return f"{quote(key)} (did you mean {' or '.join(near)}?)" if near else quote(key)
