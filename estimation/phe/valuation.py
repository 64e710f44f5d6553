"""The PHE answers' own valuation of their states, for any method that builds on it."""

from dataclasses import dataclass

import numpy as np

from estimation.arrays import Floats
from estimation.phe.bounds import Bounds, find_bounds
from estimation.phe.regression import Regression, directions, regress
from estimation.phe.summary import LeftOut
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.text import counted


@dataclass(frozen=True)
class Valuation:
    bounds: Bounds
    left_out: tuple[LeftOut, ...]

    @property
    def respondents(self) -> int:
        return int(np.count_nonzero(self.bounds.tally.sum(axis=0)))

    def fit(self) -> Regression:
        """Raises FitFailed, with a reason fit for a note."""
        return regress(self.bounds, np.ones(self.bounds.tally.shape[1]))

    def refit(self, counts: Floats, full: Regression) -> Regression:
        """A state that this replicate makes one-way is left out of it, as in the full sample."""
        return regress(self.bounds, counts, full)


def read_valuation(sample: Sample, remarks: Remarks) -> Valuation:
    """Gather the bids, and remark on those that cannot be used."""
    bounds = find_bounds(sample)
    contradicted = bounds.contradictions > 0
    remarks.warn(
        f"Left out {counted(int(bounds.contradictions.sum()), 'set')} of PHE bids in which one "
        "respondent's choices on a state contradict each other. They concern",
        contradicted,
    )
    cases, deaths = directions(bounds, bounds.tally.sum(axis=1))
    left_out = []
    for which, reason in (
        (deaths & ~cases, "every PHE answer chose to prevent the deaths"),
        (cases & ~deaths, "every PHE answer chose to prevent the cases"),
        (contradicted & ~cases & ~deaths, "every respondent's PHE bids were contradictory"),
    ):
        remarks.note(which, f"Not a PHE anchor: {reason}.")
        remarks.warn(f"These states are left out of the PHE fit, because {reason}", which)
        left_out += [LeftOut(state, reason) for state in sample.states[which]]
    return Valuation(bounds, tuple(left_out))
