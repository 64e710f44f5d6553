"""What a robust fit reports about the respondents who gave its pairs."""

from dataclasses import dataclass

import numpy as np

from estimation.arrays import Floats
from estimation.diagnostics.figures import figure, pearson
from estimation.diagnostics.results import Diagnostic
from estimation.remarks import Remarks
from estimation.robust.pairs import PairMixture

MIN_ANSWERS_EACH = 5
MIN_ANSWERS_PER_STATE = 50
WIDEST_SHARE = 0.25
MIN_AGREEMENT = 0.95
MOST = 0.5


@dataclass(frozen=True)
class Attention(Diagnostic):
    inattentive: float  # the share of respondents
    lower: float
    upper: float
    sigma: float  # of the log scale, among the attentive
    by_tenth: list[int]  # respondents, by their probability of being attentive
    doubts: list[str]  # about this fit; they are among its warnings too


def review_attention(mixture: PairMixture, ordinary: Floats, remarks: Remarks) -> Attention:
    share, lower, upper = mixture.inattentive_share()
    answers = mixture.answers[mixture.answers > 0]
    meaning = (
        f"An estimated {share:.1%} of respondents (95% interval {lower:.1%} to {upper:.1%}) were "
        "inattentive, or judged very differently from most, and their pairs count for little."
    )
    doubts = []
    if np.median(answers) < MIN_ANSWERS_EACH or upper - lower > WIDEST_SHARE:
        doubts.append(
            "These answers say little about who was attentive: that takes many respondents, most "
            f"with {MIN_ANSWERS_EACH} or more pairs. Prefer the fit that is not robust."
        )
    elif 2 * answers.sum() < MIN_ANSWERS_PER_STATE * len(mixture.scores):
        doubts.append(
            f"With under {MIN_ANSWERS_PER_STATE} answers a state, a robust fit can take "
            "disagreement for inattention. Compare it with the fit that is not robust."
        )
    if (agreement := pearson(mixture.scores, ordinary)) < MIN_AGREEMENT:
        doubts.append(
            f"The scores differ from those that are not robust (r = {agreement:.2f}). Random "
            "answers alone seldom do that: a group with other views may have been set aside."
        )
    for doubt in doubts:
        remarks.warn(doubt)
    chances = mixture.attentive[mixture.answers > 0].clip(0, 1)
    return Attention(
        "Attention",
        "",
        meaning,
        share > MOST,
        figure(share),
        figure(lower),
        figure(upper),
        figure(mixture.sigma),
        np.histogram(chances, bins=10, range=(0, 1))[0].tolist(),
        doubts,
    )
