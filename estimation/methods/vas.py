"""Ock 2016, model 3: ratings on a visual analogue scale, rescaled to each respondent's dead."""

from estimation.answers.tables import DEAD
from estimation.errors import TooFewAnswers
from estimation.method import Fit, Method
from estimation.ratings import fit_means, read_ratings
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings
from estimation.text import counted

TOP = 100
SUSPECT_TOP = 10


def fit(sample: Sample, settings: Settings, remarks: Remarks) -> Fit:
    rows = read_ratings(sample, remarks)
    if (highest := rows["value"].max()) <= SUSPECT_TOP:
        doubt = f"No rating is above {highest:g}. Check that the scale runs from 0 to {TOP}."
        remarks.warn(doubt)
        remarks.note(sample.states.isin(sample.states[rows["state"].unique()]), doubt)
    is_dead = sample.states[rows["state"].to_numpy()] == DEAD
    own_dead = rows["person"].map(rows[is_dead].groupby("person")["value"].mean())
    without_dead = rows["person"][own_dead.isna()].nunique()
    left_out = rows["person"][own_dead >= TOP].nunique()
    rows = rows.assign(dead=own_dead.fillna(0))
    rows = rows[rows["dead"] < TOP]
    if (sample.states[rows["state"].to_numpy()] == DEAD).all():
        cause = f", leaving aside those who rated dead {TOP}" if left_out else ""
        raise TooFewAnswers(f"Too few answers: nobody has rated a state other than dead{cause}.")
    rows = rows.assign(utility=(rows["value"] - rows["dead"]) / (TOP - rows["dead"]))

    if left_out:
        remarks.warn(f"Left out {counted(left_out, 'respondent')} who rated dead {TOP}.")
    if without_dead:
        remarks.warn(
            f"Dead counts as 0 for {counted(without_dead, 'respondent')} who did not rate it."
        )
    far = sample.states.isin(sample.states[rows["state"][rows["utility"] < -1].unique()])
    remarks.note(far, "Includes a utility below -1, from somebody who rated dead highly.")
    remarks.warn("A high rating of dead gave utilities below -1, which pull hard on", far)
    worse = int((rows["utility"] < 0).sum())
    return fit_means(sample, rows, remarks, worse, left_out, without_dead)


METHOD = Method("vas", "Ratings on a visual analogue scale", ("ratings",), fit, tasks=("vas",))
