"""The probit refitted to a bootstrap replicate, quickly, from the full sample's solution."""

from functools import cache

import numpy as np
from scipy import sparse

from estimation.arrays import Floats, Ints
from estimation.errors import FitFailed
from estimation.pairs.probit import WEAK_PENALTY, inverse_hessian, maximise, mills
from estimation.pairs.wins import WinGraph

TOLERANCE = 1e-4  # on a score: far inside the Monte Carlo error of any percentile
MAX_QUICK_STEPS = 25
MAX_RATE = 0.7  # steps that shrink more slowly than this are left to Newton's method
TICKS = 2**13  # to one unit of score
MAX_MARGIN = 16
BACKBONE_EDGES = 6  # into and out of each state


class Replicator:
    def __init__(
        self, graph: WinGraph, tally: sparse.csr_array, penalty: float, scores: Floats
    ) -> None:
        wins = tally.sum(axis=1)
        self._graph = graph
        self._tally = tally.tocsc()  # respondents give equally many answers, so this is quicker
        self._scores = scores
        self._slopes = mills(graph.margins(scores))
        self._inverse = inverse_hessian(graph, wins, penalty, scores)
        # The edges that pull hardest nearly always prove a replicate strongly connected alone.
        pull = wins * self._slopes
        self._heavy = np.union1d(_heaviest(graph.winner, pull), _heaviest(graph.loser, pull))
        self._backbone = WinGraph(graph.size, graph.winner[self._heavy], graph.loser[self._heavy])

    def scores(self, counts: Floats) -> Floats:
        """The scores when each respondent counts this many times; NaN for states cut off."""
        graph, wins = self._graph, self._tally @ counts
        if self._backbone.is_strong(wins[self._heavy]) or graph.is_strong(wins):
            return self._refine(wins, penalty=0)
        connected = graph.largest_group(wins, "weak")
        if connected.all():
            return self._refine(wins, WEAK_PENALTY)
        if connected.sum() < 2:
            raise FitFailed("no comparisons were drawn")

        part, kept = graph.within(connected, wins)
        penalty = 0 if part.is_strong(wins[kept]) else WEAK_PENALTY
        start = self._scores[connected]
        scores = np.full(graph.size, np.nan)
        # Centring on zero would shift every score whenever an extreme state drops out.
        scores[connected] = maximise(part, wins[kept], penalty, start, TOLERANCE) + start.mean()
        return scores

    def _refine(self, wins: Floats, penalty: float) -> Floats:
        """Step with the full sample's Hessian, which in a large study is nearly the replicate's."""
        graph, slopes = self._graph, self._slopes
        scores = origin = self._scores
        previous = np.inf
        for number in range(MAX_QUICK_STEPS):
            gradient = graph.net(wins * slopes) - penalty * origin
            reached = origin - origin.mean() + self._inverse @ gradient
            size = np.abs(reached - scores).max()
            rate = size / previous
            # Steps shrink geometrically, so the sum of those still to come is known.
            if size < TOLERANCE or (number and size * rate < TOLERANCE * (1 - rate)):
                return reached
            if not (rate < MAX_RATE and np.ptp(reached) < MAX_MARGIN - 1):
                break
            scores, previous = reached, size
            # Any point nearby will do to step from. At whole ticks the slopes can be looked up,
            # which is several times quicker than computing them, and as exact.
            ticks = np.rint(scores * TICKS).astype(np.intp)
            origin = ticks / TICKS
            slopes = _slope_table().take(graph.margins(ticks, offset=MAX_MARGIN * TICKS))
        part, kept = graph.within(np.ones(graph.size, dtype=bool), wins)
        return maximise(part, wins[kept], penalty, self._scores, TOLERANCE)


@cache
def _slope_table() -> Floats:
    return mills(np.arange(-MAX_MARGIN * TICKS, MAX_MARGIN * TICKS) / TICKS)


def _heaviest(state: Ints, pull: Floats) -> Ints:
    """The few edges with the most pull for each value of `state`."""
    order = np.lexsort((-pull, state))
    place = np.arange(len(order)) - np.searchsorted(state[order], state[order])
    return order[place < BACKBONE_EDGES]
