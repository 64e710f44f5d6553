"""The probit with a scale for each respondent: P(a is healthier) = Phi(scale x difference).

A share of respondents has scale 0, and answers at random. The others' scales are lognormal about 1,
on three quadrature points. The parameters are the scores, the logit of that share, and the logit of
sigma / MAX_SIGMA. Free shares on a fixed grid would leave the scores' own scale undetermined.
"""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.special import expit, log_expit, logit, ndtr

from estimation.arrays import Floats
from estimation.errors import FitFailed
from estimation.pairs.probit import WEAK_PENALTY, inverse_hessian
from estimation.pairs.wins import WinGraph
from estimation.robust.climbing import climb, curvature_along, invert

NODES = np.sqrt(3) * np.array([-1.0, 0.0, 1.0])
MASSES = np.array([1, 4, 1]) / 6
MAX_SIGMA = 0.7  # beyond it, the lowest scale would pass for answering at random
# Made-up respondents, a weak prior that keeps the share off 0 and 1. Sigma's prior is flat.
PRIOR_RANDOM, PRIOR_ATTENTIVE = 0.5, 2.0
FIRST_SHARE, FIRST_SIGMA = 0.1, 0.3
LOWEST_MARGIN = -35  # Phi underflows soon after
ROUGH, EXACT, REPLICATE = 1e-2, 1e-9, 0.1  # tolerances


class _Parts(NamedTuple):
    scales: Floats
    margins: Floats  # edges by scales
    slopes: Floats  # of log Phi, at the margins
    heights: Floats  # each respondent's log likelihood
    chances: Floats  # scales by respondents: that each has that scale, given their answers


class PairMixture:
    """Fitted from the ordinary probit's scores, whose graph must be connected."""

    def __init__(self, graph: WinGraph, tally: sparse.csr_array, start: Floats) -> None:
        self._graph, self._tally, self._by_person = graph, tally, tally.T.tocsr()
        self.answers = self._by_person.sum(axis=1)
        self._everyone = (self.answers > 0).astype(float)
        self._top: tuple[Floats, _Parts] | None = None
        objective, people = partial(self._objective, self._everyone), self._everyone.sum()
        guess = linalg.block_diag(
            inverse_hessian(graph, tally.sum(axis=1), WEAK_PENALTY, start),
            np.eye(2) / (1 + 0.05 * people),
        )
        first = np.r_[start, logit(FIRST_SHARE), logit(FIRST_SIGMA / MAX_SIGMA)]
        self._best = climb(objective, first, guess, ROUGH)
        self._inverse = invert(self._information())
        self._best = climb(objective, self._best, self._inverse, EXACT)
        self._top = self._best, self._parts(self._best)

    @property
    def scores(self) -> Floats:
        """On the scale of the median attentive respondent."""
        return self._best[:-2] - self._best[:-2].mean()

    @property
    def sigma(self) -> float:
        return float(MAX_SIGMA * expit(self._best[-1]))

    @property
    def attentive(self) -> Floats:
        """Each respondent's probability of being so; NaN for one with no fitted answer."""
        return np.where(self.answers > 0, self._parts(self._best).chances.sum(axis=0), np.nan)

    def inattentive_share(self) -> tuple[float, float, float]:
        """The estimate and its 95% limits, from the curvature on the logit scale."""
        reach = 1.96 * np.sqrt(self._inverse[-2, -2])
        share, lower, upper = expit(self._best[-2] + np.array([0, -reach, reach])).tolist()
        return share, lower, upper

    @cached_property
    def errors(self) -> Floats:
        """Of the scores: a sandwich by respondent."""
        parts = self._parts(self._best)
        pulls = [own @ sparse.diags_array(chance) for own, chance in self._pulls(parts)]
        of_share = (1 - parts.chances.sum(axis=0) - expit(self._best[-2])) * self._everyone
        of_sigma = (
            self.sigma * expit(-self._best[-1]) * NODES @ [self._best[:-2] @ pull for pull in pulls]
        )
        gradients = sparse.vstack([sum(pulls), sparse.csr_array([of_share, of_sigma])]).tocsr()
        meat = (gradients @ gradients.T).toarray()
        return np.sqrt(np.maximum((self._inverse @ meat * self._inverse).sum(axis=1), 0))[:-2]

    def replicate(self, counts: Floats) -> Floats:
        """The scores when each respondent counts this many times; NaN for states cut off."""
        counts = counts * self._everyone
        connected = self._graph.largest_group(self._tally @ counts, "weak")
        if connected.sum() < 2:
            raise FitFailed("no comparisons were drawn")
        scores = climb(partial(self._objective, counts), self._best, self._inverse, REPLICATE)[:-2]
        shift = self.scores[connected].mean() - scores[connected].mean()
        return np.where(connected, scores + shift, np.nan)

    def _parts(self, point: Floats) -> _Parts:
        if self._top and point is self._top[0]:
            return self._top[1]
        scales = np.exp(NODES * MAX_SIGMA * expit(point[-1]))
        margins = np.maximum(np.outer(self._graph.margins(point[:-2]), scales), LOWEST_MARGIN)
        likely = ndtr(margins)
        slopes = np.exp(-0.5 * margins * margins) / (np.sqrt(2 * np.pi) * likely)
        careful = np.ascontiguousarray((self._by_person @ np.log(likely)).T)
        careful += (np.log(MASSES) + log_expit(-point[-2]))[:, None]
        careless = self.answers * np.log(0.5) + log_expit(point[-2])
        top = np.maximum(careful.max(axis=0), careless)
        chances = np.exp(careful - top)
        total = chances.sum(axis=0) + np.exp(careless - top)
        return _Parts(scales, margins, slopes, top + np.log(total), chances / total)

    def _objective(self, counts: Floats, point: Floats) -> tuple[float, Floats]:
        parts = self._parts(point)
        scores, (share, spread) = point[:-2], expit(point[-2:])
        counted = parts.chances * counts
        pull = (self._tally @ np.ascontiguousarray(counted.T)) * parts.slopes
        random, attentive = counts.sum() - counted.sum(), counted.sum()
        height = (
            counts @ parts.heights
            - WEAK_PENALTY / 2 * (scores @ scores)
            + PRIOR_RANDOM * log_expit(point[-2])
            + PRIOR_ATTENTIVE * log_expit(-point[-2])
            + log_expit(point[-1])
            + log_expit(-point[-1])
        )
        gradient = np.empty_like(point)
        gradient[:-2] = self._graph.net(pull @ parts.scales) - WEAK_PENALTY * scores
        gradient[-2] = (random + PRIOR_RANDOM) * (1 - share) - (attentive + PRIOR_ATTENTIVE) * share
        by_sigma = ((pull * parts.margins) @ NODES).sum()
        gradient[-1] = by_sigma * MAX_SIGMA * spread * (1 - spread) + 1 - 2 * spread
        return float(height), gradient

    def _pulls(self, parts: _Parts) -> list[tuple[sparse.csr_array, Floats]]:
        """For each scale: each respondent's gradient if they have it, and the chance of that."""
        return [
            (self._graph.incidence @ sparse.diags_array(scale * slopes) @ self._tally, chance)
            for scale, slopes, chance in zip(
                parts.scales, parts.slopes.T, parts.chances, strict=True
            )
        ]

    def _information(self) -> Floats:
        """Louis's formula for the scores: what known scales would give, less what is unknown."""
        parts, size = self._parts(self._best), self._graph.size
        bend = (self._tally @ parts.chances.T) * parts.slopes * (parts.margins + parts.slopes)
        # The constant pins the scores' mean, as in the ordinary probit.
        known = (
            self._graph.laplacian(bend @ parts.scales**2) + WEAK_PENALTY * np.eye(size) + 1 / size
        )
        mean = sparse.csr_array((size, len(self.answers)))
        for own, chance in self._pulls(parts):
            weighted = own @ sparse.diags_array(chance)
            known -= (weighted @ own.T).toarray()
            mean += weighted
        objective = partial(self._objective, self._everyone)
        last = curvature_along(objective, self._best, range(size, size + 2))
        return np.block([[known + (mean @ mean.T).toarray(), last[:-2]], [last.T]])
