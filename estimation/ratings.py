"""Direct valuations: a state's weight is the mean of 1 - utility."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from estimation.answers.tables import DEAD
from estimation.arrays import Floats
from estimation.korea.scale import ROUNDING, clip, clipped
from estimation.method import Fit
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings
from estimation.text import counted

FEW_PER_STATE = 10  # respondents


@dataclass(frozen=True)
class RatingsSummary:
    answers: int  # those fitted
    respondents: int
    states: int
    worse_than_dead: int  # answers
    respondents_left_out: int  # on the VAS, those who rated dead 100
    without_dead: int  # on the VAS, respondents who did not rate dead


def read_ratings(sample: Sample, remarks: Remarks) -> pd.DataFrame:
    """Columns person, state and value, sorted so that no sum depends on the order of a file."""
    table = sample.answers.table("ratings")
    rows = pd.DataFrame(
        {
            "person": sample.respondent_numbers(table["respondent"]),
            "state": sample.state_numbers(table["state"]),
            "value": table["value"].to_numpy(dtype=float),
            "round": table["round"].to_numpy(dtype=int),
        }
    )
    last = rows["round"] == rows.groupby(["person", "state"])["round"].transform("max")
    if revised := int((~last).sum()):
        remarks.warn(f"Left out {counted(revised, 'rating')} that a later round replaced.")
    return rows[last].drop(columns="round").sort_values(["person", "state", "value"])


def fit_trade_off(sample: Sample, settings: Settings, remarks: Remarks) -> Fit:
    """For tasks whose value is a utility already. Worse than dead counts as 0."""
    rows = read_ratings(sample, remarks)
    worse = int((rows["value"] < 0).sum())
    if worse:
        remarks.warn(
            f"Answers of worse than dead ({worse:,} of {len(rows):,}) count as a utility of 0."
        )
    return fit_means(sample, rows.assign(utility=rows["value"].clip(lower=0)), remarks, worse)


def fit_means(
    sample: Sample,
    rows: pd.DataFrame,
    remarks: Remarks,
    worse_than_dead: int,
    left_out: int = 0,
    without_dead: int = 0,
) -> Fit:
    """`rows` has the columns person, state and utility."""
    shape = len(sample.states), len(sample.respondents)
    cells = rows["state"].to_numpy(), rows["person"].to_numpy()
    tally = sparse.csr_array((np.ones(len(rows)), cells), shape=shape)
    losses = sparse.csr_array((1 - rows["utility"].to_numpy(), cells), shape=shape)

    def means(counts: Floats) -> Floats:
        answers = tally @ counts
        return np.asarray(losses @ counts / np.where(answers > 0, answers, np.nan))

    respondents = np.diff(tally.indptr).astype(np.intp)
    rated = respondents > 0
    valued = np.asarray(sample.states != DEAD)  # nobody need rate an end of the scale
    remarks.note(~rated, "No estimate: it has no usable rating in this task.")
    remarks.warn(
        "These states have no usable rating in this task, and so no estimate", ~rated & valued
    )
    thin = valued & (respondents > 1) & (respondents < FEW_PER_STATE)
    remarks.note(thin, f"Thin: fewer than {FEW_PER_STATE} respondents rated it.")
    remarks.warn(f"Fewer than {FEW_PER_STATE} respondents rated these states", thin)
    utilities = rows.groupby("state")["utility"]
    spread = (utilities.max() - utilities.min()).reindex(range(shape[0])).to_numpy()
    remarks.note(
        valued & (respondents > 1) & (spread < ROUNDING),
        "Every answer on it was the same, so the bootstrap cannot show its uncertainty.",
    )
    summary = RatingsSummary(
        len(rows),
        rows["person"].nunique(),
        int(rated.sum()),
        worse_than_dead,
        left_out,
        without_dead,
    )
    return Fit(
        columns={"weight": clipped(means(np.ones(shape[1])), remarks)},
        answers=tally.sum(axis=1).astype(np.intp),
        respondents=respondents,
        refit=lambda counts: clip(means(counts)),
        diagnostics={"ratings": summary},
    )
