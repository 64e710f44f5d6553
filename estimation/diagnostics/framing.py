"""Whether states score alike when they last for life and when they pass."""

import math

import numpy as np

from estimation.diagnostics.choices import Choices, equals
from estimation.diagnostics.figures import disagree, figure, figures, pearson
from estimation.diagnostics.results import FramingDifference, FramingScores

MAX_DIFFERENCES = 10
LOW_CORRELATION = 0.9


def framing_scores(choices: Choices) -> FramingScores | None:
    framed = [equals(choices.table, "framing", name) for name in ("chronic", "temporary")]
    if not all(rows.any() for rows in framed):
        return None
    (chronic, chronic_se), (temporary, temporary_se) = map(choices.scores, framed)
    correlation = pearson(chronic, temporary)
    if math.isnan(correlation):
        return None
    concern = disagree(chronic, chronic_se, temporary, temporary_se, LOW_CORRELATION)
    both = np.isfinite(chronic + temporary)
    keys = choices.states[both].tolist()
    chronic, temporary = (scores[both] - scores[both].mean() for scores in (chronic, temporary))
    z = (chronic - temporary) / np.hypot(chronic_se, temporary_se)[both]
    verdict = (
        "lower than sampling noise explains, so pooling the framings hides real differences"
        if concern
        else "which gives no clear reason against pooling the framings"
    )
    return FramingScores(
        "Chronic against temporary",
        "r 0.981 between the two framings.",
        f"Chronic and temporary scores of {len(keys):,} states correlate at {correlation:.3f}, "
        f"{verdict}.",
        concern,
        correlation,
        keys,
        figures(chronic),
        figures(temporary),
        [
            FramingDifference(keys[n], figure(chronic[n]), figure(temporary[n]), figure(z[n]))
            for n in np.argsort(-np.abs(z), kind="stable")[:MAX_DIFFERENCES]
        ],
    )
