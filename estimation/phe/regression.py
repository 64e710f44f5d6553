"""Interval regression: a respondent's logit weight is Normal(the state's mean, sigma).

In terms of precision = 1 / sigma and location = mean / sigma the log likelihood is concave, and
the locations meet only through the precision, so a Newton step needs no matrix.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, log_ndtr

from estimation.arrays import Floats, Ints, Mask
from estimation.errors import FitFailed
from estimation.phe.bounds import Bounds

TOLERANCE = 1e-7
MAX_STEPS = 100
MAX_HALVINGS = 40
MIN_PRECISION = 1e-3  # a sigma of 1,000 logits is no response to the bid at all
MIN_CURVATURE = 1e-12  # a state's likelihood is flat to rounding when sigma is tiny
LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)
INSENSITIVE = "preventing more cases did not make that programme more popular"


@dataclass(frozen=True)
class Regression:
    logits: Floats  # per state; NaN without answers both ways
    sigma: float

    @property
    def weights(self) -> Floats:
        """The median respondent's weight for each state, from the PHE answers alone."""
        return np.asarray(expit(self.logits))


def directions(bounds: Bounds, people: Floats) -> tuple[Mask, Mask]:
    """The states for which someone chose the cases, and those for which someone chose deaths."""
    cases, deaths = np.zeros((2, len(bounds.answers)), dtype=bool)
    cases[bounds.state[(people > 0) & np.isfinite(bounds.low)]] = True
    deaths[bounds.state[(people > 0) & np.isfinite(bounds.high)]] = True
    return cases, deaths


def regress(bounds: Bounds, counts: Floats, start: Regression | None = None) -> Regression:
    """Fit with each respondent counted this many times. One-way states have no finite mean."""
    people = bounds.tally @ counts
    usable = np.logical_and(*directions(bounds, people))
    if not usable.any():
        raise FitFailed("no state has PHE answers that fall both ways")
    kept = usable[bounds.state] & (people > 0)
    state = (np.cumsum(usable) - 1)[bounds.state[kept]]
    low, high = bounds.low[kept], bounds.high[kept]
    _check_identified(state, low, high)

    if start:
        guess = np.r_[start.logits[usable], 1] / start.sigma
    else:
        middle = np.where(np.isfinite(low), low, high)
        guess = np.r_[np.bincount(state, middle) / np.bincount(state), 1] / max(1, np.ptp(middle))
    best = _maximise(_Likelihood(state, low, high, people[kept]), guess)
    if best[-1] < MIN_PRECISION:
        raise FitFailed(INSENSITIVE)
    logits = np.full(len(usable), np.nan)
    logits[usable] = best[:-1] / best[-1]
    return Regression(logits, float(1 / best[-1]))


def _check_identified(state: Ints, low: Floats, high: Floats) -> None:
    """Refuse the patterns for which no finite, single sigma is best."""

    def span(values: Floats) -> tuple[Floats, Floats]:
        finite = np.isfinite(values)
        least, most = np.full(state.max() + 1, np.inf), np.full(state.max() + 1, -np.inf)
        np.minimum.at(least, state[finite], values[finite])
        np.maximum.at(most, state[finite], values[finite])
        return least, most

    (least_low, most_low), (least_high, most_high) = span(low), span(high)
    if (np.minimum(least_low, least_high) == np.maximum(most_low, most_high)).all():
        raise FitFailed("each state was asked at one bid only, which cannot measure sigma")
    if (most_low <= least_high).all():
        raise FitFailed("no two respondents' PHE answers disagree, which cannot measure sigma")
    if (least_low >= most_high).all():
        raise FitFailed(INSENSITIVE)


class _Likelihood:
    """Parameters are each state's location, then the precision."""

    def __init__(self, state: Ints, low: Floats, high: Floats, people: Floats) -> None:
        self.state, self.people = state, people
        ends = np.array([low, high])
        self.closed = np.isfinite(ends)
        self.ends = np.where(self.closed, ends, 0)

    def evaluate(self, parameters: Floats) -> tuple[float, Floats]:
        """The log likelihood (not finite where impossible), and Newton's step from here."""
        z = parameters[-1] * self.ends - parameters[self.state]
        a, b = np.where(self.closed, z, [[-np.inf], [np.inf]])
        # Mirrored into the lower tail, where the difference of two probabilities keeps its digits.
        near, far = log_ndtr(np.minimum(b, -a)), log_ndtr(np.minimum(a, -b))
        log_p = near + np.log1p(-np.exp(far - near))

        # Derivatives of log_p by each end's z.
        first = np.where(self.closed, np.exp(-z * z / 2 - LOG_ROOT_TWO_PI - log_p), 0) * [[-1], [1]]
        by_location, by_precision = -first.sum(axis=0), (first * self.ends).sum(axis=0)
        bend = z * first

        def per_state(values: Floats) -> Floats:
            return np.bincount(self.state, self.people * values).astype(np.float64)

        gradient = per_state(by_location)
        diagonal = np.maximum(per_state(bend.sum(axis=0) + by_location**2), MIN_CURVATURE)
        edge = per_state(by_location * by_precision - (bend * self.ends).sum(axis=0))
        corner = self.people @ ((bend * self.ends**2).sum(axis=0) + by_precision**2)
        ratio = edge / diagonal
        last = (self.people @ by_precision - ratio @ gradient) / (corner - ratio @ edge)
        return float(self.people @ log_p), np.r_[gradient / diagonal - ratio * last, last]


def _maximise(likelihood: _Likelihood, parameters: Floats) -> Floats:
    with np.errstate(all="ignore"):  # a step too far gives NaN, and is halved
        value, step = likelihood.evaluate(parameters)
        for _ in range(MAX_STEPS):
            if np.abs(step).max() < TOLERANCE:
                return parameters + step
            for _ in range(MAX_HALVINGS):
                reached, onward = likelihood.evaluate(parameters + step)
                if reached >= value - 1e-12 * abs(value) and np.isfinite(onward).all():
                    break
                step = step / 2
            else:
                break
            parameters, value, step = parameters + step, reached, onward
    raise FitFailed("the interval regression of the PHE answers did not converge")
