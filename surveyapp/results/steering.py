"""After a refit, working out which pairs to ask next."""

import pandas as pd

from estimation.answers.tables import Answers
from estimation.methods import METHODS
from estimation.pairs.adaptive import gains_after
from surveyapp.fieldwork.adapting import store_gains
from surveyapp.results.models import Fit


def steer(fit: Fit, answers: Answers) -> None:
    """Only the first of a study's methods that uses pairs does this."""
    study = fit.study
    paired = [name for name in study.protocol.analysis.methods if "pairs" in METHODS[name].kinds]
    if not study.protocol.adaptive_pairs or paired[:1] != [fit.method]:
        return
    ids = dict(study.states.filter(retired=False).values_list("key", "id"))
    keys, pairs = pd.Index(ids), answers.table("pairs")
    a, b = (keys.get_indexer(pairs[side]) for side in ("state_a", "state_b"))
    counted = (a >= 0) & (b >= 0) & ~pairs["retest"].to_numpy(dtype=bool)
    chose_a = (pairs["healthier"] == "a").to_numpy(dtype=bool)
    if counted.any():
        gains = gains_after(a[counted], b[counted], chose_a[counted], len(keys))
        store_gains(study, fit.simulated, [*ids.values()], gains)
