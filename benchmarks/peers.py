"""One fit by a peer: `peers.py NAME PAIRS PHE`. Runs in the peers' own environment.

Prints JSON: the seconds that the fit alone took, and its value for each state.
"""

import json
import sys
import time
from importlib.metadata import version

import numpy as np
import pandas as pd


def fit_statsmodels(pairs: pd.DataFrame, phe: pd.DataFrame) -> tuple[float, pd.Series]:
    from statsmodels.discrete.discrete_model import Probit

    states = pd.Index(sorted({*pairs["state_a"], *pairs["state_b"]}))
    design, rows = np.zeros((len(pairs), len(states))), np.arange(len(pairs))
    design[rows, states.get_indexer(pairs["state_a"])] = 1
    design[rows, states.get_indexer(pairs["state_b"])] = -1
    a_won = (pairs["healthier"] == "a").to_numpy(dtype=float)
    start = time.perf_counter()
    fitted = Probit(a_won, design[:, 1:]).fit(disp=False)
    seconds = time.perf_counter() - start
    scores = pd.Series(np.r_[0, fitted.params], index=states)
    return seconds, scores - scores.mean()


def fit_welfareweights(pairs: pd.DataFrame, phe: pd.DataFrame) -> tuple[float, pd.Series]:
    from welfareweights import estimate_dws  # type: ignore[import-not-found]

    names = {
        "respondent": "respondent_id",
        "state_a": "state_1",
        "state_b": "state_2",
        "cases": "n_cases",
    }
    pairs = pairs.assign(y=(pairs["healthier"] == "a").astype(int)).rename(columns=names)
    phe = phe.assign(y=(phe["chosen"] == "deaths").astype(int)).rename(columns=names)
    start = time.perf_counter()
    weights, _ = estimate_dws(pairs, phe)
    return time.perf_counter() - start, weights["dw"]


if __name__ == "__main__":
    name, *files = sys.argv[1:]
    fit = {"statsmodels": fit_statsmodels, "welfareweights": fit_welfareweights}[name]
    seconds, values = fit(*map(pd.read_csv, files))
    print(json.dumps({"version": version(name), "seconds": seconds, "values": values.to_dict()}))
