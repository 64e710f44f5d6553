"""PHE answers from three kinds of respondent: attentive, random, and always preventing deaths.

An attentive person's logit weight for a state is Normal(a + b x score, sigma). The parameters are
a, b, log sigma, and the log odds of each other kind against being attentive.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import sparse
from scipy.special import log_softmax, ndtr, softmax

from estimation.arrays import Floats
from estimation.errors import FitFailed
from estimation.phe.bounds import Bounds
from estimation.phe.line import Line
from estimation.robust.climbing import climb, curvature_along, invert

PRIOR_PEOPLE = 0.5  # made-up respondents of each kind, to keep the shares off zero
PRIOR_SD = np.array([10.0, 10.0, 2.0])  # of a, b and log sigma about 0: only against divergence
STARTS = ([-2, -1, 0, -2, -2], [-2, -1.5, 0.5, 0, -1], [-1, -0.5, -0.5, 1, 0])
FAR = 40  # standard deviations that stand for an open end
TINY = 1e-300
EXACT, REPLICATE = 1e-9, 1e-3
MAX_LOGIT_SE = 0.5
MIN_SLOPE_Z = 4  # high, as the best of many mixtures is chosen
MIN_ATTENTIVE = 0.1


@dataclass(frozen=True)
class PheMixture:
    """Shares of the respondents who answered PHE questions."""

    attentive: float
    random: float
    always_deaths: float
    logit_se: float  # the largest over the states, from the line alone
    identified: bool
    reason: str  # why not


class MixedAnchoring:
    def __init__(self, bounds: Bounds, bids: Floats, for_cases: Floats, scores: Floats) -> None:
        """`bids` and `for_cases` count each respondent's answers, and those for the cases."""
        self._bounds, self._scores = bounds, scores
        self._people = np.flatnonzero(bids)
        self._by_person = sparse.csr_array(bounds.tally.T.tocsr()[self._people])
        self._tally = self._by_person.T.tocsr()
        self._bids = bids[self._people]
        # Bids that contradict each other have no interval, and no attentive person gives them.
        self._sound = np.where(bounds.contradicting[self._people], -np.inf, 0)
        self._deaths_only = np.where(for_cases[self._people] > 0, -np.inf, 0)
        valued = scores[bounds.state]
        if len(np.unique(valued.round(6))) < 2:
            raise FitFailed("fewer than two states have both a score and PHE answers")
        objective = partial(self._objective, np.ones(len(self._people)), scores)
        guess = np.eye(5) / len(self._people)
        tops = [climb(objective, np.array(start, float), guess, 1e-4) for start in STARTS]
        self._best = max(tops, key=lambda top: objective(top)[0])
        self._inverse = invert(curvature_along(objective, self._best, range(5)))
        self._best = climb(objective, self._best, self._inverse, EXACT)

    @property
    def sigma(self) -> float:
        return float(np.exp(self._best[2]))

    @property
    def line(self) -> Line:
        return _line(self._best)

    @property
    def attentive(self) -> Floats:
        """Each of the sample's respondents' probability of being so; 0 without PHE answers."""
        chances = np.zeros(self._bounds.tally.shape[1])
        chances[self._people] = softmax(self._kinds(self._best, self._scores)[0], axis=0)[0]
        return chances

    def replicate(self, counts: Floats, scores: Floats) -> Line:
        # A state that this replicate cuts off keeps its place in the full sample.
        known = np.where(np.isfinite(scores), scores, self._scores)
        objective = partial(self._objective, counts[self._people], known)
        return _line(climb(objective, self._best, self._inverse, REPLICATE))

    def summary(self) -> PheMixture:
        attentive, random, always_deaths = softmax(np.r_[0, self._best[3:]]).tolist()
        ends = np.array([[1, np.nanmin(self._scores)], [1, np.nanmax(self._scores)]])
        error = float(np.sqrt((ends @ self._inverse[:2, :2] * ends).sum(axis=1).max()))
        reason = ""
        # Each bid of an iterative question follows from the last, so a guess never shows as one.
        if np.median(self._by_person.sum(axis=1) + np.isinf(self._sound)) < 2:
            reason = "most respondents valued one state, which cannot show what kind they are"
        elif attentive < MIN_ATTENTIVE:
            reason = f"under {MIN_ATTENTIVE:.0%} of respondents seem attentive"
        elif -self._best[1] < MIN_SLOPE_Z * np.sqrt(self._inverse[1, 1]):
            reason = "even the attentive do not clearly respond to severity"
        elif error > MAX_LOGIT_SE:
            reason = f"very different scales fit about as well (a logit's SE reaches {error:.1f})"
        return PheMixture(attentive, random, always_deaths, error, not reason, reason)

    def _kinds(self, point: Floats, scores: Floats) -> tuple[Floats, Floats]:
        """Kinds by respondents, the log of share x likelihood; and each interval's gradient."""
        bounds, sigma = self._bounds, np.exp(point[2])
        score = scores[bounds.state]
        low, high = (
            np.clip((end - point[0] - point[1] * score) / sigma, -FAR, FAR)
            for end in (bounds.low, bounds.high)
        )
        # Taken from the nearer tail, where it does not round to nothing.
        inside = np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low)) + TINY
        at_low, at_high = (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) / inside for z in (low, high))
        shift = (at_low - at_high) / sigma
        gradients = np.array([shift, shift * score, low * at_low - high * at_high])
        likelihoods = [
            self._by_person @ np.log(inside) + self._sound,
            self._bids * np.log(0.5),
            self._deaths_only,
        ]
        return np.array(likelihoods) + log_softmax(np.r_[0, point[3:]])[:, None], gradients

    def _objective(self, counts: Floats, scores: Floats, point: Floats) -> tuple[float, Floats]:
        kinds, gradients = self._kinds(point, scores)
        top = kinds.max(axis=0)
        chances = np.exp(kinds - top)
        total = chances.sum(axis=0)
        chances *= counts / total
        people, shares = chances.sum(axis=1) + PRIOR_PEOPLE, softmax(np.r_[0, point[3:]])
        height = counts @ (top + np.log(total)) + PRIOR_PEOPLE * np.log(shares).sum()
        of_line = gradients @ (self._tally @ chances[0]) - point[:3] / PRIOR_SD**2
        gradient = np.r_[of_line, (people - people.sum() * shares)[1:]]
        return float(height - ((point[:3] / PRIOR_SD) ** 2).sum() / 2), gradient


def _line(point: Floats) -> Line:
    if abs(point[1]) < 1e-6:
        raise FitFailed("the line between scores and PHE weights is flat")
    return Line(float(-point[0] / point[1]), float(1 / point[1]), np.nan, 0)
