"""How often 95% intervals cover the true weight, over repeated simulated studies."""

import argparse
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from benchmarks.measuring import machine, markdown, verdict
from benchmarks.simulator import simulate_pairs, simulate_phe, spread_over, true_weights
from estimation.answers.files import read_answers
from estimation.answers.sources import Upload
from estimation.answers.tables import Reference
from estimation.estimate import estimate
from estimation.settings import DEFAULT_DRAWS, Settings

METHODS = ("loess", "phe")
TARGET = (0.93, 0.97)
STATES = 40
RESPONDENTS = 1000
PAIRS_EACH = 15
PHE_STATES = 10
PHE_EACH = 3
MIN_PHE_WEIGHT = 0.05  # the bids ask about weights from 0.1 to 0.67


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--method", choices=METHODS, help="(default: both)")
    add("--runs", type=int, default=60, help="simulated studies (default: %(default)s)")
    add("--seed", type=int, default=1)
    add("--reference-error", type=float, default=0, help="SD of error in the reference's logits")
    options = parser.parse_args()
    if options.runs < 2:
        parser.error("--runs must be 2 or more")

    print(
        f"{machine()}. Simulation: {options.runs} studies, seed {options.seed}, "
        f"{DEFAULT_DRAWS:,} replicates each, reference error {options.reference_error}.\n"
    )
    rows, seconds = [], 0.0
    for method in [options.method] if options.method else METHODS:
        study = partial(one_study, method, options.seed, options.reference_error)
        with ProcessPoolExecutor() as pool:
            tables, times = zip(*pool.map(partial(_timed, study), range(options.runs)), strict=True)
        rows += summarise(method, pd.concat(tables))
        seconds += sum(times)
    header = ["Method", "States", "Coverage", "Monte Carlo SE", "Truth below", "Truth above"]
    print(markdown([*header, f"{TARGET[0]:.0%} to {TARGET[1]:.0%}"], rows))
    print(f"\nCPU time: {seconds:.0f} s.")


def one_study(method: str, seed: int, reference_error: float, run: int) -> pd.DataFrame:
    """A row per state: its estimate, its true weight, and whether it anchored the scale."""
    rng, truth = np.random.default_rng([seed, run]), true_weights(STATES)
    tables = {"pairs": simulate_pairs(truth, RESPONDENTS, RESPONDENTS * PAIRS_EACH, rng)}
    reference = None
    if method == "phe":
        anchors = spread_over(truth[truth > MIN_PHE_WEIGHT], PHE_STATES)
        tables["phe"] = simulate_phe(anchors, RESPONDENTS, PHE_EACH, rng)
    else:
        anchors = truth.drop(truth.index[1::3])
        weights = expit(logit(anchors) + rng.normal(0, reference_error, len(anchors)))
        reference = Reference("simulated", weights.to_frame().assign(lower=np.nan, upper=np.nan))
    answers = read_answers(
        [Upload(kind, table.to_csv(index=False).encode()) for kind, table in tables.items()]
    )
    result = estimate(answers, Settings(method, reference, seed=int(rng.integers(2**32))))
    fitted = result.weights.set_index("state").reindex(truth.index)
    return fitted.assign(truth=truth, anchor=truth.index.isin(anchors.index), run=run)


def summarise(method: str, fitted: pd.DataFrame) -> list[list[str]]:
    groups = {
        "all": fitted,
        "anchors": fitted[fitted["anchor"]],
        "others": fitted[~fitted["anchor"]],
    }
    rows = []
    for name, group in groups.items():
        # A missing interval counts as a miss.
        covered = group["truth"].between(group["lower"], group["upper"])
        # One study's states share an anchoring error, so only whole studies are independent.
        shares = covered.groupby(group["run"]).mean()
        rows.append(
            [
                f"`{method}`",
                f"{name} ({group.index.nunique()})",
                f"{shares.mean():.1%}",
                f"{shares.sem():.1%}",
                f"{(group['truth'] < group['lower']).mean():.1%}",
                f"{(group['truth'] > group['upper']).mean():.1%}",
                verdict(TARGET[0] <= shares.mean() <= TARGET[1]),
            ]
        )
    return rows


def _timed(study: Callable[[int], pd.DataFrame], run: int) -> tuple[pd.DataFrame, float]:
    start = time.process_time()
    return study(run), time.process_time() - start


if __name__ == "__main__":
    main()
