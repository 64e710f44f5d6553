"""The paired answers as arrays, prepared once for every check."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from estimation.answers.tables import ORDER_UNKNOWN
from estimation.arrays import Floats, Ints, Mask
from estimation.errors import FitFailed
from estimation.pairs.probit import inverse_hessian, maximise
from estimation.pairs.wins import WinGraph
from estimation.sample import Sample


@dataclass(frozen=True)
class Choices:
    """Arrays follow the rows of `table`."""

    table: pd.DataFrame
    states: pd.Index
    person: Ints
    a: Ints
    b: Ints
    chose_first: Mask
    retest: Mask
    order_known: Mask  # whether state_a was really shown first

    @classmethod
    def of(cls, sample: Sample) -> "Choices":
        table = sample.answers.table("pairs")
        return cls(
            table,
            sample.states,
            sample.respondent_numbers(table["respondent"]),
            sample.state_numbers(table["state_a"]),
            sample.state_numbers(table["state_b"]),
            chose_first=equals(table, "healthier", "a"),
            retest=table["retest"].to_numpy(dtype=bool),
            order_known=~equals(table, ORDER_UNKNOWN, "true"),
        )

    @property
    def winner(self) -> Ints:
        return np.where(self.chose_first, self.a, self.b)

    @property
    def loser(self) -> Ints:
        return np.where(self.chose_first, self.b, self.a)

    def chance_of_first(self, scores: Floats) -> Floats:
        return np.asarray(ndtr(scores[self.a] - scores[self.b]))

    def in_order_asked(self) -> Ints:
        """Row numbers by person, then by `position` where there is one, then as filed."""
        position = np.nan_to_num(numbers(self.table, "position"), nan=np.inf)
        return np.lexsort((position, self.person))

    def scores(self, rows: Mask) -> tuple[Floats, Floats]:
        """Scores and model standard errors from some rows; NaN where they would need a penalty."""
        size = len(self.states)
        scores, errors = np.full((2, size), np.nan)
        rows = rows & ~self.retest & (self.a != self.b)
        if not rows.any():
            return scores, errors
        counts = np.bincount((self.winner * size + self.loser)[rows])
        edges = np.flatnonzero(counts)
        graph, wins = WinGraph(size, edges // size, edges % size), counts[edges].astype(float)
        strong = graph.largest_group(wins, "strong")
        if strong.sum() < 2:
            return scores, errors
        graph, kept = graph.within(strong, wins)
        try:
            fitted = maximise(graph, wins[kept], 0, tolerance=1e-5)
            variances = np.diag(inverse_hessian(graph, wins[kept], 0, fitted))
        except FitFailed:
            return scores, errors
        scores[strong], errors[strong] = fitted, np.sqrt(variances)
        return scores, errors


def equals(table: pd.DataFrame, column: str, text: str) -> Mask:
    if column not in table:
        return np.zeros(len(table), dtype=bool)
    return (table[column] == text).to_numpy(dtype=bool)


def numbers(table: pd.DataFrame, column: str) -> Floats:
    """A further column, which a file gives as text, with NaN for whatever is no number."""
    if column not in table:
        return np.full(len(table), np.nan)
    if pd.api.types.is_numeric_dtype(table[column]):
        return table[column].to_numpy(dtype=float)
    codes, distinct = pd.factorize(table[column])
    texts = pd.Series([str(text).replace(",", ".") for text in distinct.tolist()], dtype=object)
    values = pd.to_numeric(texts, errors="coerce").to_numpy(dtype=float)
    return np.asarray(np.r_[values, np.nan][codes])
