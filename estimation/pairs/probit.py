"""The probit P(a is judged healthier than b) = Phi(score_a - score_b), fitted to win counts."""

import numpy as np
from scipy import linalg, sparse
from scipy.special import erfcx, log_ndtr

from estimation.arrays import Floats
from estimation.errors import FitFailed
from estimation.pairs.wins import WinGraph

# Used only where no finite maximum exists. It equals a Normal(0, 5) prior on each score.
WEAK_PENALTY = 1 / 5**2
TOLERANCE = 1e-10
MAX_STEPS = 100
MAX_HALVINGS = 30
ROUNDING = 1e-12


def mills(margins: Floats) -> Floats:
    """phi / Phi, the slope of log Phi, in a form that holds far into both tails."""
    return np.sqrt(2 / np.pi) / erfcx(margins * -np.sqrt(0.5))


def maximise(
    graph: WinGraph,
    wins: Floats,
    penalty: float,
    start: Floats | None = None,
    tolerance: float = TOLERANCE,
) -> Floats:
    """The centred scores of a connected graph, by Newton's method with step halving."""

    def objective(scores: Floats) -> float:
        return float(wins @ log_ndtr(graph.margins(scores)) - penalty / 2 * (scores @ scores))

    scores = np.zeros(graph.size) if start is None else start - start.mean()
    height = objective(scores)
    for _ in range(MAX_STEPS):
        margins = graph.margins(scores)
        slopes = mills(margins)
        pull = wins * slopes
        gradient = graph.net(pull) - penalty * scores
        step = _solve(graph.laplacian(pull * (margins + slopes)), penalty, gradient)
        if np.abs(step).max() < tolerance:
            return scores + step
        for _ in range(MAX_HALVINGS):
            reached = objective(scores + step)
            if reached >= height - ROUNDING * abs(height):
                break
            step /= 2
        scores, height = scores + step, reached
    raise FitFailed("the scores did not converge")


def inverse_hessian(graph: WinGraph, wins: Floats, penalty: float, scores: Floats) -> Floats:
    margins = graph.margins(scores)
    slopes = mills(margins)
    return _centred_inverse(graph.laplacian(wins * slopes * (margins + slopes)), penalty)


def clustered_errors(
    graph: WinGraph, tally: sparse.csr_array, penalty: float, scores: Floats
) -> Floats:
    """Sandwich standard errors by respondent: HC0 with expected information, as R's vcovCL."""
    margins = graph.margins(scores)
    slopes = mills(margins)
    information = tally.sum(axis=1) * slopes * mills(-margins)
    bread = _centred_inverse(graph.laplacian(information), penalty)
    gradients = graph.incidence @ sparse.diags_array(slopes) @ tally
    meat = (gradients @ gradients.T).toarray()
    return np.sqrt(np.maximum((bread @ meat * bread).sum(axis=1), 0))


def _centred_inverse(laplacian: Floats, penalty: float) -> Floats:
    size = len(laplacian)
    return _solve(laplacian, penalty, np.eye(size) - 1 / size)


def _solve(laplacian: Floats, penalty: float, centred: Floats) -> Floats:
    """Solve for centred scores, using up `laplacian`."""
    # Shifting all scores alike changes nothing. A constant in every cell pins their mean instead.
    laplacian += 1 / len(laplacian)
    laplacian[np.diag_indices_from(laplacian)] += penalty
    try:
        factor = np.linalg.cholesky(laplacian)
    except np.linalg.LinAlgError as error:
        raise FitFailed("the comparisons do not determine the scores") from error
    return linalg.cho_solve((factor.T, False), centred, check_finite=False)
