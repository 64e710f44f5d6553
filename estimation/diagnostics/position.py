"""Whether the state shown first is chosen more, or less, than its score predicts."""

import math

import numpy as np

from estimation.arrays import Floats
from estimation.diagnostics.choices import Choices
from estimation.diagnostics.figures import BEYOND_CHANCE, figure
from estimation.diagnostics.results import PositionPreference

MIN_ANSWERS = 30
MIN_RESPONDENTS = 10
NOTABLE = 0.03


def position_preference(choices: Choices, scores: Floats) -> PositionPreference | None:
    chance = choices.chance_of_first(scores)
    rows = choices.order_known & ~choices.retest & np.isfinite(chance)
    answers = np.bincount(choices.person[rows])
    if rows.sum() < MIN_ANSWERS or np.count_nonzero(answers) < MIN_RESPONDENTS:
        return None
    first, expected = choices.chose_first[rows].mean(), chance[rows].mean()
    excess = np.bincount(choices.person[rows], (choices.chose_first - chance)[rows])
    se = math.sqrt(((excess - answers * (first - expected)) ** 2).sum()) / rows.sum()
    concern = bool(abs(first - expected) > max(NOTABLE, BEYOND_CHANCE * se))
    if first in (0, 1):
        verdict = "so the rows seem to be arranged by the answer and not as they were shown"
    elif concern:
        verdict = "so position sways the answers, which biases scores unless sides were randomized"
    else:
        verdict = "so there is no sign that position matters much"
    return PositionPreference(
        "Preference for the first position",
        "",
        f"The first state was chosen in {first:.1%} of answers, where the scores predict "
        f"{expected:.1%}, {verdict}.",
        concern,
        int(rows.sum()),
        figure(first),
        figure(expected),
        figure(se),
    )
