"""What each respondent's bids say about their own logit weight for a state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from estimation.arrays import Floats, Ints, Mask
from estimation.sample import Sample


@dataclass(frozen=True)
class Bounds:
    """The distinct intervals that were seen. There are few, as there are few bids."""

    state: Ints
    low: Floats  # -inf if the respondent never chose to prevent the cases
    high: Floats  # inf if they always did
    tally: sparse.csr_array  # intervals by respondents
    answers: Ints  # per state, contradictory ones aside
    contradictions: Ints  # per state, respondents whose bids fit no weight
    contradicting: Mask  # per respondent


def find_bounds(sample: Sample, table: pd.DataFrame | None = None) -> Bounds:
    """Of the sample's PHE answers, or of `table`, a part of them."""
    table, size = sample.answers.table("phe") if table is None else table, len(sample.states)
    cases, deaths = (table[name].to_numpy(dtype=float) for name in ("cases", "deaths"))
    threshold = np.log(deaths / (cases - deaths))  # logit(deaths / cases)
    above = (table["chosen"] == "cases").to_numpy(dtype=bool)
    questions, question, bids = np.unique(
        sample.respondent_numbers(table["respondent"]) * size
        + sample.state_numbers(table["state"]),
        return_inverse=True,
        return_counts=True,
    )
    respondent, state = np.divmod(questions, size)
    low, high = np.full(len(questions), -np.inf), np.full(len(questions), np.inf)
    np.maximum.at(low, question[above], threshold[above])
    np.minimum.at(high, question[~above], threshold[~above])

    sound = low < high
    distinct, row = np.unique(np.c_[state, low, high][sound], axis=0, return_inverse=True)
    tally = sparse.csr_array(
        (np.ones(sound.sum()), (row.ravel(), respondent[sound])),
        shape=(len(distinct), len(sample.respondents)),
    )
    return Bounds(
        state=distinct[:, 0].astype(np.intp),
        low=distinct[:, 1],
        high=distinct[:, 2],
        tally=tally,
        answers=np.bincount(state[sound], bids[sound], size).astype(np.intp),
        contradictions=np.bincount(state[~sound], minlength=size),
        contradicting=np.bincount(respondent[~sound], minlength=len(sample.respondents)) > 0,
    )
