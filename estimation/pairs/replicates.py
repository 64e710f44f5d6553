"""The probit refitted to a bootstrap replicate, quickly, from the full sample's solution."""

import numpy as np
from scipy import sparse

from estimation.arrays import Floats
from estimation.errors import FitFailed
from estimation.pairs.probit import WEAK_PENALTY, inverse_hessian, maximise, mills
from estimation.pairs.wins import WinGraph

TOLERANCE = 1e-5  # on a score: far inside the Monte Carlo error of any percentile
MAX_QUICK_STEPS = 25
MAX_RATE = 0.7  # steps that shrink more slowly than this are left to Newton's method


class Replicator:
    def __init__(
        self, graph: WinGraph, tally: sparse.csr_array, penalty: float, scores: Floats
    ) -> None:
        self._graph = graph
        self._tally = tally
        self._scores = scores
        self._slopes = mills(graph.margins(scores))
        self._inverse = inverse_hessian(graph, tally.sum(axis=1), penalty, scores)

    def scores(self, counts: Floats) -> Floats:
        """The scores when each respondent counts this many times; NaN for states cut off."""
        graph, wins = self._graph, self._tally @ counts
        if graph.largest_group(wins, "strong").all():
            return self._refine(wins, penalty=0)
        connected = graph.largest_group(wins, "weak")
        if connected.all():
            return self._refine(wins, WEAK_PENALTY)
        if connected.sum() < 2:
            raise FitFailed("no comparisons were drawn")

        part, kept = graph.within(connected, wins)
        penalty = 0 if part.largest_group(wins[kept], "strong").all() else WEAK_PENALTY
        start = self._scores[connected]
        scores = np.full(graph.size, np.nan)
        # Centring on zero would shift every score whenever an extreme state drops out.
        scores[connected] = maximise(part, wins[kept], penalty, start, TOLERANCE) + start.mean()
        return scores

    def _refine(self, wins: Floats, penalty: float) -> Floats:
        """Step with the full sample's Hessian, which in a large study is nearly the replicate's."""
        graph, scores, slopes = self._graph, self._scores, self._slopes
        previous = np.inf
        for number in range(MAX_QUICK_STEPS):
            step = self._inverse @ (graph.incidence @ (wins * slopes) - penalty * scores)
            size = np.abs(step).max()
            rate = size / previous
            if not rate < MAX_RATE:
                break
            scores = scores + step
            # Steps shrink geometrically, so the sum of those still to come is known.
            if size == 0 or (number and size * rate / (1 - rate) < TOLERANCE):
                return scores
            previous = size
            slopes = mills(graph.margins(scores))
        part, kept = graph.within(np.ones(graph.size, dtype=bool), wins)
        return maximise(part, wins[kept], penalty, self._scores, TOLERANCE)
