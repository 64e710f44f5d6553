"""Choice probabilities with the states in score order."""

import math

import numpy as np
from scipy.special import chdtrc, ndtr

from estimation.arrays import Floats
from estimation.diagnostics.choices import Choices
from estimation.diagnostics.figures import UNLIKELY, figure, shares
from estimation.diagnostics.results import HeatMap

MAX_BINS = 60
MIN_STATES = 3
MIN_ANSWERS = 30
MIN_VARIANCE = 1.0  # of a cell's count, below which a chi-square means little
MIN_FREE_CELLS = 3
ROUGH = 2.0


def heat_map(choices: Choices, scores: Floats) -> HeatMap | None:
    winner, loser = choices.winner, choices.loser
    margins = scores[winner] - scores[loser]
    rows = np.isfinite(margins) & ~choices.retest
    scored = int(np.isfinite(scores).sum())
    if scored < MIN_STATES or rows.sum() < MIN_ANSWERS:
        return None
    ranked = np.argsort(-scores.round(9), kind="stable")[:scored]
    size = min(scored, MAX_BINS)
    bin_of = np.zeros(len(scores), dtype=np.intp)
    bin_of[ranked] = np.arange(scored) * size // scored
    cell = (bin_of[winner] * size + bin_of[loser])[rows]

    def by_cell(values: Floats) -> Floats:
        return np.bincount(cell, values, size * size).astype(float).reshape(size, size)

    chance = ndtr(margins[rows])
    wins, spread = by_cell(np.ones(len(cell))), by_cell(chance * (1 - chance))
    surprise, variance = by_cell(1 - chance), spread + spread.T
    telling = np.triu(variance >= MIN_VARIANCE, 1)
    chi_square = ((surprise - surprise.T)[telling] ** 2 / variance[telling]).sum()
    free = int(telling.sum()) - (size - 1)
    misfit = chi_square / free if free >= MIN_FREE_CELLS else math.nan
    concern = bool(misfit > ROUGH and chdtrc(free, chi_square) < UNLIKELY)

    agreement = (1 + np.sign(margins[rows].round(9)).mean()) / 2
    if concern:
        shape = "but the choices stray from one scale of severity by more than chance allows"
    elif math.isnan(misfit):
        shape = "but there are too few answers per cell to test how smooth the map is"
    else:
        shape = "and the choices fit one scale of severity"
    return HeatMap(
        "Choice probabilities",
        "Smooth from corner to corner (Europe and GBD 2013).",
        f"{agreement:.0%} of answers chose the state with the higher score, {shape}.",
        concern,
        bins=[choices.states[ranked[bin_of[ranked] == row]].tolist() for row in range(size)],
        chosen=[shares(won, met) for won, met in zip(wins, wins + wins.T, strict=True)],
        agreement=figure(agreement),
        misfit=figure(misfit),
    )
