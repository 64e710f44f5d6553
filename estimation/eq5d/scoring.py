"""EQ-5D answers with their utilities."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from estimation.answers.tables import COLUMNS
from estimation.arrays import Floats, Ints
from estimation.eq5d.value_sets import ValueSet
from estimation.sample import Sample

DIMENSIONS = COLUMNS["eq5d"][2:]


@dataclass(frozen=True)
class Scored:
    """Arrays have an entry for each row of `table`, which is in order of state."""

    table: pd.DataFrame
    keys: pd.Index  # of all states, answered on or not
    state: Ints
    respondent: Ints
    levels: Ints
    utility: Floats

    @classmethod
    def of(cls, sample: Sample, value_set: ValueSet) -> Self:
        table = sample.answers.table("eq5d")
        levels = table[list(DIMENSIONS)].to_numpy(dtype=np.intp)
        state = sample.state_numbers(table["state"])
        respondent = sample.respondent_numbers(table["respondent"])
        # A fixed order makes every sum the same, whatever the order of the rows.
        order = np.lexsort((*levels.T, respondent, state))
        state, respondent, levels = state[order], respondent[order], levels[order]
        utility = value_set.utility(levels)
        return cls(table.iloc[order], sample.states, state, respondent, levels, utility)

    def answers(self) -> Ints:
        return np.bincount(self.state, minlength=len(self.keys))

    def respondents(self) -> Ints:
        distinct = np.unique(self.respondent * len(self.keys) + self.state)
        return np.bincount(distinct % len(self.keys), minlength=len(self.keys))

    def means(self, counts: Floats | None = None) -> Floats:
        """Each state's mean utility, with each respondent counted so many times."""
        times = np.ones(len(self.state)) if counts is None else counts[self.respondent]
        totals = np.bincount(self.state, times, len(self.keys))
        sums = np.bincount(self.state, times * self.utility, len(self.keys))
        return sums / np.where(totals > 0, totals, np.nan)
