"""The groups that a column divides the answers into."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from estimation.answers.layouts import column_name, squash
from estimation.answers.tables import COLUMNS, ORDER_UNKNOWN, Answers
from estimation.arrays import Ints
from estimation.errors import InputError

MAX_GROUPS = 50
NO_GROUP = -1
# These describe an answer, so a blank one is not filled in from the same person's other answers.
_OF_AN_ANSWER = ("framing", "round", "design")
_OWN = {name for names in COLUMNS.values() for name in names} - {*_OF_AN_ANSWER, "panel"}
_NEVER = {ORDER_UNKNOWN, "position", "step", "seconds"}


@dataclass(frozen=True)
class Groups:
    column: str
    names: tuple[str, ...]  # sorted; empty if the column is blank throughout
    codes: dict[str, Ints]  # by kind, each row's place in `names`, or NO_GROUP

    def select(self, answers: Answers, group: int) -> Answers:
        """One group's answers."""
        tables = {kind: rows[self.codes[kind] == group] for kind, rows in answers.tables.items()}
        return replace(answers, tables=tables, notes=[])


def group_columns(answers: Answers) -> list[str]:
    """The columns that can divide these answers."""
    return sorted(
        {
            name
            for kind, table in answers.tables.items()
            for name in table
            if name not in _NEVER and not (name in _OWN and name in COLUMNS[kind])
        }
    )


def find_groups(answers: Answers, by: str, kind: str = "pairs") -> Groups:
    """The groups among the answers of one kind, and the place of every other answer in them.

    A row that names no group takes its respondent's, if their other rows agree on one.
    """
    column = _find_column(answers, by)
    labels = {
        name: _labels(table, column if column not in _OWN & set(COLUMNS[name]) else None)
        for name, table in answers.tables.items()
    }
    # Spellings that differ only in letter case are one group, named by the first in sort order.
    spellings = sorted({text for _, texts in labels.values() for text in texts} - {""})
    folded = pd.Index([text.casefold() for text in spellings], dtype=object)
    everywhere, folded = pd.Index(spellings)[~folded.duplicated()], folded.unique()
    codes = {
        name: folded.get_indexer(texts.str.casefold())[rows]
        for name, (rows, texts) in labels.items()
    }
    kind = kind if kind in codes else next(iter(codes))
    if column not in _OF_AN_ANSWER:
        codes = _fill_from_respondents(answers, codes)

    used = np.unique(codes[kind][codes[kind] != NO_GROUP])
    if len(used) > MAX_GROUPS:
        raise InputError(
            f"The column {column} has {len(used):,} different values, and at most {MAX_GROUPS} "
            "groups can be compared. Band its values in a new column, and group by that."
        )
    renumbered = np.full(len(everywhere) + 1, NO_GROUP, dtype=np.intp)
    renumbered[used] = np.arange(len(used))
    codes = {name: renumbered[rows] for name, rows in codes.items()}
    if column == "file" or column in _OF_AN_ANSWER:
        # Other kinds of answer come in other files, and follow the people who gave them.
        codes = _fill_from_respondents(answers, codes) | {kind: codes[kind]}
    return Groups(column, tuple(everywhere[used]), codes)


def _find_column(answers: Answers, by: str) -> str:
    known = group_columns(answers)
    if column_name(by) in known:
        return column_name(by)
    if len(alike := [name for name in known if squash(name) == squash(by)]) == 1:
        return alike[0]
    choices = f"Choose from: {', '.join(known)}." if known else "Add it to an answer file."
    raise InputError(f"The answers have no column {by!r} to group by. {choices}")


def _labels(table: pd.DataFrame, column: str | None) -> tuple[Ints, pd.Index]:
    """Each row's code, and the text of each code. The last text is blank, for missing cells."""
    if column is None or column not in table:
        return np.zeros(len(table), dtype=np.intp), pd.Index([""], dtype=object)
    codes, distinct = pd.factorize(table[column])
    return codes, pd.Index([*(str(text).strip() for text in distinct.tolist()), ""], dtype=object)


def _fill_from_respondents(answers: Answers, codes: dict[str, Ints]) -> dict[str, Ints]:
    groups = np.concatenate(list(codes.values()))
    known = groups != NO_GROUP
    if known.all() or not known.any():
        return codes
    people = [_labels(answers.tables[kind], "respondent") for kind in codes]
    everyone = pd.Index(np.concatenate([texts for _, texts in people]), dtype=object).unique()
    person = np.concatenate([everyone.get_indexer(texts)[rows] for rows, texts in people])
    lowest = np.full(len(everyone), groups.max() + 1)
    highest = np.full(len(everyone), NO_GROUP)
    np.minimum.at(lowest, person[known], groups[known])
    np.maximum.at(highest, person[known], groups[known])
    filled = np.where(known, groups, np.where(lowest == highest, highest, NO_GROUP)[person])
    ends = np.cumsum([len(rows) for rows in codes.values()])[:-1]
    return dict(zip(codes, np.split(filled, ends), strict=True))
