"""How well the probit, fitted to 80% of the paired answers, predicts the other 20%."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from estimation.arrays import Floats, Ints, Mask
from estimation.diagnostics.choices import Choices
from estimation.diagnostics.figures import figure, figures
from estimation.errors import FitFailed
from estimation.pairs.probit import WEAK_PENALTY, maximise
from estimation.pairs.wins import count_wins

HELD_OUT = 0.2
MIN_HELD_OUT = 10


@dataclass(frozen=True)
class Holdout:
    """The lists run in step, and give the share of a state's held-out answers that it won."""

    mean_absolute_error: float
    by_chance: float  # about the error that a perfect model would make on so few answers
    fitted: int
    held_out: int
    states: list[str]
    observed: list[float]
    predicted: list[float]


def split(choices: Choices, seed: int) -> tuple[Ints, Ints]:
    """The rows to fit and to hold out. They are sorted first, so a file's order never matters."""
    rows = np.lexsort((choices.loser, choices.winner, choices.person))
    rows = rows[(~choices.retest & (choices.a != choices.b))[rows]]
    rows = np.random.default_rng(seed).permutation(rows)
    held = round(HELD_OUT * len(rows))
    return rows[held:], rows[:held]


def holdout(choices: Choices, seed: int) -> Holdout | None:
    """None when too few answers can be held out."""
    fitted, held = split(choices, seed)
    winner, loser, size = choices.winner, choices.loser, len(choices.states)
    try:
        scores = _scores(winner[fitted], loser[fitted], size)
    except FitFailed:
        return None
    held = held[np.isfinite(scores[winner[held]] + scores[loser[held]])]
    if len(held) < MIN_HELD_OUT:
        return None
    chance = ndtr(scores[winner[held]] - scores[loser[held]])
    state = np.r_[winner[held], loser[held]]
    answers = np.bincount(state, minlength=size)
    seen: Mask = answers > 0

    def mean(of_winner: Floats, of_loser: Floats) -> Floats:
        totals = np.bincount(state, np.r_[of_winner, of_loser], size)
        return np.asarray(totals[seen] / answers[seen])

    observed = mean(np.ones(len(held)), np.zeros(len(held)))
    predicted, variance = mean(chance, 1 - chance), chance * (1 - chance)
    noise = np.sqrt(2 / np.pi * mean(variance, variance) / answers[seen])
    return Holdout(
        figure(np.abs(observed - predicted).mean()),
        figure(noise.mean()),
        len(fitted),
        len(held),
        choices.states[seen].tolist(),
        figures(observed),
        figures(predicted),
    )


def _scores(winner: Ints, loser: Ints, size: int) -> Floats:
    graph, tally = count_wins(np.zeros_like(winner), winner, loser, 1, size)
    wins = tally.sum(axis=1)
    connected = graph.largest_group(wins, "weak")
    graph, kept = graph.within(connected, wins)
    scores = np.full(size, np.nan)
    penalty = 0 if graph.is_strong(wins[kept]) else WEAK_PENALTY
    scores[connected] = maximise(graph, wins[kept], penalty)
    return scores
