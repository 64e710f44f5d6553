"""Maximising a mixture's likelihood from a good guess at its curvature.

EM takes hundreds of passes over the answers, and SciPy's L-BFGS cannot be given the guess. With the
full sample's curvature, this refits a bootstrap replicate in three or four passes.
"""

from collections.abc import Callable

import numpy as np

from estimation.arrays import Floats
from estimation.errors import FitFailed

Objective = Callable[[Floats], tuple[float, Floats]]  # the height and the gradient

MAX_STEPS = 300
MAX_HALVINGS = 30
MEMORY = 20
MAX_MOVE = 1.0  # of any parameter in one step
ROUNDING = 1e-12
MIN_CURVATURE = 1e-3


def climb(objective: Objective, start: Floats, inverse: Floats, tolerance: float) -> Floats:
    """L-BFGS. It stops within sqrt(tolerance) standard errors of the top, then steps once more."""
    point, (height, gradient) = start, objective(start)
    history: list[tuple[Floats, Floats]] = []
    for _ in range(MAX_STEPS):
        step = _direction(gradient, inverse, history)
        if gradient @ step < tolerance:
            return point + step
        step *= min(1, MAX_MOVE / np.abs(step).max())
        for _ in range(MAX_HALVINGS):
            reached, next_gradient = objective(point + step)
            if reached >= height - ROUNDING * abs(height):
                break
            step /= 2
        else:
            break
        if step @ (fall := gradient - next_gradient) > 0:
            history = [*history[1 - MEMORY :], (step, fall)]
        point, height, gradient = point + step, reached, next_gradient
    raise FitFailed("the mixture of respondents did not converge")


def curvature_along(objective: Objective, point: Floats, places: range) -> Floats:
    """These columns of the observed information, by central differences."""
    nudges = 1e-5 * np.eye(len(point))[places]
    return np.array([objective(point - by)[1] - objective(point + by)[1] for by in nudges]).T / 2e-5


def invert(information: Floats) -> Floats:
    """Flat or upturned directions get a huge variance, so that every step still goes uphill."""
    values, vectors = np.linalg.eigh((information + information.T) / 2)
    return np.asarray(vectors / np.maximum(np.abs(values), MIN_CURVATURE) @ vectors.T)


def _direction(gradient: Floats, inverse: Floats, history: list[tuple[Floats, Floats]]) -> Floats:
    left, shares = gradient, []
    for step, fall in reversed(history):
        shares.append(step @ left / (step @ fall))
        left = left - shares[-1] * fall
    direction = inverse @ left
    for (step, fall), share in zip(history, reversed(shares), strict=True):
        direction += (share - fall @ direction / (step @ fall)) * step
    return np.asarray(direction)
