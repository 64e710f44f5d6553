"""Putting the answers of several files together."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimation.answers import cells
from estimation.answers.kinds import KEY_COLUMNS, check_state_count
from estimation.answers.layouts import column_name
from estimation.answers.tables import COLUMNS, RESERVED_KEYS, StateInfo
from estimation.errors import InputError
from estimation.text import quote, some


@dataclass(frozen=True)
class Part:
    """The answers of one kind from one file."""

    name: str
    stem: str
    kind: str
    table: pd.DataFrame
    rows: np.ndarray  # where each answer is in the file
    anonymous: bool  # the file has no respondent column, so the IDs are made up


def pool(
    parts: Sequence[Part], states: Sequence[StateInfo]
) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """One table per kind, and notes. Changes the parts' tables."""
    notes = _match_keys(parts, {state.key for state in states}) + _separate_surveys(parts)
    tables = {}
    for kind in COLUMNS:
        if group := [part for part in parts if part.kind == kind]:
            if len(group) > 1:
                _refuse_copies(group)
                notes += _shared_respondents(group)
            _label_files(group)
            tables[kind] = _join(kind, [part.table for part in group])
            notes += _repeated_rows(kind, tables[kind])
    return tables, notes


def _repeated_rows(kind: str, table: pd.DataFrame) -> list[str]:
    """A question may be asked twice by chance, but not half of someone's questions."""
    content = [name for name in (*COLUMNS[kind], "position") if name in table]
    people = table["respondent"].array
    repeats = np.bincount(people.codes, table.duplicated(content))
    doubled = np.flatnonzero((repeats > 0) & (2 * repeats >= np.bincount(people.codes)))
    if not len(doubled):
        return []
    return [
        f"Some respondents ({len(doubled):,}, such as {quote(people.categories[doubled[0]])}) have "
        f"the same {kind} rows more than once, and every copy counts. If downloads overlap, "
        "delete the copies."
    ]


def _key_columns(kind: str) -> list[str]:
    return [column for column in COLUMNS[kind] if column in KEY_COLUMNS]


def _match_keys(parts: Sequence[Part], listed: set[str]) -> list[str]:
    """Keys that differ only in letter case are one state or two; only a states file can say."""
    places = [(part, column) for part in parts for column in _key_columns(part.kind)]
    used = {key for part, column in places for key in part.table[column].cat.categories}
    check_state_count(some([part.name for part in parts]), len(used))
    spellings = defaultdict(list)
    for key in sorted(listed):
        spellings[key.casefold()].append(key)
    respelt = {
        key: matches[0]
        for key in used - listed
        if len(matches := spellings.get(key.casefold(), [])) == 1
    }
    first_seen: dict[str, str] = {}
    for part, column in places:
        keys = cells.convert(part.table[column].array, lambda key: respelt.get(key, key))
        part.table[column] = keys
        for key in cells.distinct(keys):
            other = first_seen.setdefault(key.casefold(), key)
            if other != key and not {key, other} <= listed:
                raise InputError(
                    f"{part.name}, row {part.rows[keys == key][0]}, column {column}: "
                    f"{quote(key)} and {quote(other)} differ only in letter case. Spell them "
                    "alike, or add a states file that lists the right keys."
                )
    for part in parts:
        if respelt and part.kind == "pairs":
            same = part.table["state_a"].to_numpy() == part.table["state_b"].to_numpy()
            if same.any():
                raise InputError(
                    f"{part.name}, row {part.rows[same][0]}, column state_b: a state is compared "
                    "with itself. Correct or delete the row."
                )
    return _doubtful_keys({respelt.get(key, key) for key in used}, listed)


def _doubtful_keys(used: set[str], listed: set[str]) -> list[str]:
    if listed:
        unlisted = sorted(used - listed - set(RESERVED_KEYS))
        note = f"These states have answers but are not in the states file: {some(unlisted)}."
        return [note] if unlisted else []
    alike = defaultdict(list)
    for key in sorted(used):
        alike[column_name(key)].append(quote(key))
    twins = [" and ".join(keys) for name, keys in alike.items() if name and len(keys) > 1]
    return [f"These keys look alike but count as different states: {some(twins)}."] if twins else []


def _separate_surveys(parts: Sequence[Part]) -> list[str]:
    """Rename an ID that several surveys use to `survey:ID`, however the rows are filed."""
    surveyed = [part.table for part in parts if "survey" in part.table]
    if len({name for table in surveyed for name in table["survey"].cat.categories} - {""}) < 2:
        return []
    people = pd.concat(t[["survey", "respondent"]].drop_duplicates().astype(str) for t in surveyed)
    ids = people[people["survey"] != ""].drop_duplicates()["respondent"]
    shared = set(ids[ids.duplicated()])
    for part in parts:
        respondents = part.table["respondent"].array
        surveys = _column(part.table, "survey")
        unplaced = cells.where(respondents, shared.__contains__) & cells.blank(surveys)
        if unplaced.any():
            raise InputError(
                f"{part.name}, row {part.rows[unplaced][0]}, column survey: several surveys have "
                f"a respondent {quote(respondents[unplaced][0])}. Fill in this row's survey."
            )
        names, labels = cells.distinct(respondents), cells.distinct(surveys)
        codes, found = pd.factorize(surveys.codes.astype(np.int64) * len(names) + respondents.codes)
        pairs = [(labels[code // len(names)], names[code % len(names)]) for code in found]
        renamed = [f"{survey}:{name}" if name in shared else name for survey, name in pairs]
        part.table["respondent"] = cells.from_codes(codes, renamed)
    if not shared:
        return []
    return [f"Respondent IDs used in several surveys ({len(shared):,}) count as different people."]


def _refuse_copies(group: Sequence[Part]) -> None:
    """Compare what was read, so that the same answers in another format or order count too."""
    seen: dict[tuple[int, int], Part] = {}
    for part in group:
        content = part.table[list(COLUMNS[part.kind])]
        if part.anonymous:
            content = content.drop(columns="respondent").assign(s=_column(part.table, "survey"))
        digest = int(pd.util.hash_pandas_object(content, index=False).to_numpy().sum())
        first = seen.setdefault((len(content), digest), part)
        if first is not part:
            raise InputError(
                f"{first.name} and {part.name} hold the same answers, which would count twice. "
                "Give only one of them."
            )


def _shared_respondents(group: Sequence[Part]) -> list[str]:
    ids = [set(cells.distinct(part.table["respondent"].array)) for part in group]
    shared = {name for name, files in Counter(n for s in ids for n in s).items() if files > 1}
    if not shared:
        return []
    names = [part.name for part, own in zip(group, ids, strict=True) if own & shared]
    return [
        f"{some(names)} share respondent IDs ({len(shared):,}, such as {quote(min(shared))}), and "
        "each ID counts as one person. If they are different people, add a survey column with a "
        "different value in each file."
    ]


def _label_files(group: Sequence[Part]) -> None:
    stems = Counter(part.stem for part in group)
    for part in group:
        if "file" not in part.table:
            label = part.stem if stems[part.stem] == 1 else part.name
            part.table["file"] = cells.constant(label, len(part.table))


def _column(table: pd.DataFrame, name: str) -> pd.Categorical:
    return table[name].array if name in table else cells.constant("", len(table))


def _join(kind: str, tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Categories are sorted, so the result does not depend on how the rows were split."""
    joined = {}
    for name in dict.fromkeys(name for table in tables for name in table):
        pieces = [_column(table, name) for table in tables]
        if isinstance(pieces[0], pd.Categorical):
            joined[name] = pd.api.types.union_categoricals(pieces, sort_categories=True)
        else:
            joined[name] = np.concatenate(pieces)
    # With the same categories, two columns of keys can be compared with each other.
    key_columns = _key_columns(kind)
    keys = sorted({key for name in key_columns for key in joined[name].categories})
    for name in key_columns:
        joined[name] = joined[name].set_categories(keys)
    return pd.DataFrame(joined, copy=False)
