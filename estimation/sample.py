"""A method's answers, with states and respondents numbered alike across every kind of answer."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from estimation.answers.tables import COLUMNS, Answers
from estimation.arrays import Ints

STATE_COLUMNS = ("state", "state_a", "state_b", "milder", "worse")


class Sample:
    """Numbers follow the order of the text labels, so the order of rows and files never matters."""

    def __init__(self, answers: Answers, kinds: Sequence[str]) -> None:
        self.answers = answers
        tables = [answers.table(kind) for kind in kinds]
        self.respondents = _labels(table["respondent"] for table in tables)
        # Only a kind's own columns name states: a user's extra column may be called "state" too.
        named = [
            table[column]
            for kind, table in zip(kinds, tables, strict=True)
            for column in STATE_COLUMNS
            if column in COLUMNS[kind]
        ]
        self.states = _labels([*named, pd.Series([state.key for state in answers.states])])

    def respondent_numbers(self, labels: pd.Series) -> Ints:
        return _numbers(labels, self.respondents)

    def state_numbers(self, keys: pd.Series) -> Ints:
        return _numbers(keys, self.states)


def _labels(columns: Iterable[pd.Series]) -> pd.Index:
    labels = {str(label) for column in columns for label in column.unique().tolist()}
    return pd.Index(sorted(labels), dtype=object)


def _numbers(column: pd.Series, labels: pd.Index) -> Ints:
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    texts = pd.Index([str(label) for label in distinct.tolist()], dtype=object)
    return np.asarray(labels.get_indexer(texts)[codes], dtype=np.intp)
