"""Ock 2016, model 1: full health and dead are compared like any state, and fix the scale's ends."""

from dataclasses import dataclass, replace

import numpy as np

from estimation.answers.tables import DEAD, FULL_HEALTH, RESERVED_KEYS
from estimation.arrays import Floats
from estimation.diagnostics.choices import Choices
from estimation.errors import FitFailed, TooFewAnswers
from estimation.korea.holdout import holdout
from estimation.korea.scale import chances, clip, clipped
from estimation.method import Fit, Method
from estimation.pairs.scoring import fit_scores
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings
from estimation.text import counted

TIE = 1e-6
FEW_PER_ANCHOR = 30  # respondents
SCALE_CAVEAT = (
    "Method endpoints gives mild states far higher weights than GBD does, and its weights depend "
    "on which other states were in the pool. Do not mix them with GBD's."
)


@dataclass(frozen=True)
class Anchor:
    state: str
    chance: float  # of being judged healthier than another state
    won: int
    lost: int


@dataclass(frozen=True)
class Endpoints:
    full_health: Anchor
    dead: Anchor


def fit(sample: Sample, settings: Settings, remarks: Remarks) -> Fit:
    choices = Choices.of(sample)
    won, lost = (
        np.bincount(side[~choices.retest], minlength=len(sample.states))
        for side in (choices.winner, choices.loser)
    )
    compared = sample.states[won + lost > 0]
    if missing := [key for key in RESERVED_KEYS if key not in compared]:
        raise TooFewAnswers(
            f"Method endpoints needs both its anchors, {FULL_HEALTH} and {DEAD}, in the paired "
            f"comparisons, and no answer compares {' or '.join(missing)}. Put both in the pool "
            "under those keys, or use method loess."
        )
    scored = fit_scores(sample, remarks, settings.robust)
    top, bottom = ends = np.array([sample.states.get_loc(key) for key in (FULL_HEALTH, DEAD)])
    chance = chances(scored.columns["score"])
    if apart := sample.states[ends][np.isnan(chance[ends])].tolist():
        raise TooFewAnswers(
            f"Method endpoints cannot place its anchors: no chain of comparisons connects "
            f"{' or '.join(apart)} to the largest group of states. Collect more answers."
        )
    if chance[top] - chance[bottom] < TIE:
        raise TooFewAnswers(
            f"Method endpoints has its anchors reversed or tied: {FULL_HEALTH} was not judged "
            f"healthier than {DEAD}. Check that each answer names the healthier state and not "
            "the worse one, or collect more answers."
        )

    def rescaled(chance: Floats) -> Floats:
        if not chance[top] - chance[bottom] >= TIE:
            raise FitFailed("the anchors are unconnected or reversed")
        return np.asarray((chance[top] - chance) / (chance[top] - chance[bottom]))

    def refit(counts: Floats) -> Floats:
        assert scored.refit is not None
        return clip(rescaled(chances(scored.refit(counts))))

    remarks.warn(SCALE_CAVEAT)
    anchors = [
        Anchor(sample.states[at], float(chance[at]), int(won[at]), int(lost[at])) for at in ends
    ]
    for anchor, respondents in zip(anchors, scored.respondents[ends], strict=True):
        _review(anchor, int(respondents), remarks)
    held = holdout(choices, settings.seed)
    if held is None:
        remarks.warn("There are too few answers to hold a fifth out, so there is no holdout error.")
    elif settings.robust:
        remarks.warn("The holdout error is that of the probit that is not robust.")
    found = {"endpoints": Endpoints(*anchors)} | ({"holdout": held} if held else {})
    return replace(
        scored,
        columns=scored.columns | {"weight": clipped(rescaled(chance), remarks), "chance": chance},
        quantity="weight",
        refit=refit,
        diagnostics=scored.diagnostics | found,
    )


def _review(anchor: Anchor, respondents: int, remarks: Remarks) -> None:
    if not anchor.won or not anchor.lost:
        remarks.warn(
            f"The anchor {anchor.state} never {'lost' if anchor.won else 'won'}, as is common. "
            "The weak penalty sets its score, and so bears on every weight, less as answers grow."
        )
    if respondents < FEW_PER_ANCHOR:
        remarks.warn(
            f"Every weight depends on the anchor {anchor.state}, which only "
            f"{counted(respondents, 'respondent')} compared."
        )


METHOD = Method("endpoints", "Paired comparisons anchored on full health and dead", ("pairs",), fit)
