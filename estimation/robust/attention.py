"""What a robust fit reports about the respondents who gave its pairs."""

from dataclasses import dataclass

import numpy as np

from estimation.diagnostics.figures import figure
from estimation.diagnostics.results import Diagnostic
from estimation.remarks import Remarks
from estimation.robust.pairs import PairMixture

MIN_ANSWERS_EACH = 5
MIN_ANSWERS_PER_STATE = 50
WIDEST_SHARE = 0.25
MOST = 0.5


@dataclass(frozen=True)
class Attention(Diagnostic):
    inattentive: float  # the share of respondents
    lower: float
    upper: float
    sigma: float  # of the log scale, among the attentive
    by_tenth: list[int]  # respondents, by their probability of being attentive


def review_attention(mixture: PairMixture, remarks: Remarks) -> Attention:
    share, lower, upper = mixture.inattentive_share()
    answers = mixture.answers[mixture.answers > 0]
    meaning = (
        f"An estimated {share:.1%} of respondents (95% interval {lower:.1%} to {upper:.1%}) did "
        "not attend to the pairs, and each person's answers count as far as they seem attentive."
    )
    if np.median(answers) < MIN_ANSWERS_EACH or upper - lower > WIDEST_SHARE:
        remarks.warn(
            "These answers say little about who was attentive: that takes many respondents, most "
            f"with {MIN_ANSWERS_EACH} or more pairs. Prefer the fit that is not robust."
        )
    elif 2 * answers.sum() < MIN_ANSWERS_PER_STATE * len(mixture.scores):
        remarks.warn(
            f"With under {MIN_ANSWERS_PER_STATE} answers a state, a robust fit can take "
            "disagreement for inattention. Compare it with the fit that is not robust."
        )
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
    )
