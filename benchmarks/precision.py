"""What robust fits and adaptive pairs gain, and where they mislead, over simulated studies."""

import argparse
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import logit
from threadpoolctl import threadpool_limits

from benchmarks.measuring import machine, markdown, verdict
from benchmarks.simulator import spread_over
from estimation.answers.tables import Answers
from estimation.diagnostics.phe import phe_sensitivity
from estimation.estimate import estimate
from estimation.fitting import Fitted, fit_sample
from estimation.methods import METHODS
from estimation.planning.crowd import Crowd, Panel
from estimation.planning.trial import Arm, Run, run_trial, true_scores
from estimation.published import published_reference
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings

REFERENCE = published_reference("gbd2013")
TRUTH = REFERENCE.table["weight"].sort_index()
EVERY = tuple(range(len(TRUTH)))
PAIRS = [Arm(1, (Run(15, EVERY),))]
PHE_STATES = tuple(TRUTH.index.get_indexer(spread_over(TRUTH.sort_values(), 28).index).tolist())
EUROPEAN = [Arm(0.7, (Run(15, EVERY),)), Arm(0.3, (Run(5, EVERY),), (Run(3, PHE_STATES),))]
N, EUROPEAN_N = 3000, 30_660

CLEAN = Crowd(0, 0.85)
TARGETED = {
    "15% random; scales differ": Crowd(0.15, 1.15, 0.5),
    "15% random": Crowd(0.15, 1.07),
    "20% random": Crowd(0.2, 1.2),
    "25% random": Crowd(0.25, 1.4),
}
OTHERS = {
    "Clean": CLEAN,
    "Clean; logistic errors": replace(CLEAN, logistic=True),
    "20% random; logistic errors": Crowd(0.2, 1.2, logistic=True),
    "20% always choose the first": Crowd(0, 1.2, one_sided=0.2),
    "10% random, 10% backwards": Crowd(0.1, 0.95, backwards=0.1),
    "Clean; personal tastes (SD 0.5)": replace(CLEAN, taste=0.5),
    "20% random; personal tastes": Crowd(0.2, 1.2, taste=0.5),
    "Clean; a quarter differ by 1 on a third of states": replace(
        CLEAN, minority=0.25, minority_shift=1
    ),
    "Clean; a quarter differ by 3 on a third of states": replace(
        CLEAN, minority=0.25, minority_shift=3
    ),
}
POOR = Crowd(0.2, 1.2, phe_random=0.45, phe_always_deaths=0.15)
PHE = {
    "45% random, 15% always deaths": POOR,
    "The same; logistic errors in pairs": replace(POOR, logistic=True),
    "The same; people lean one way (SD 0.5)": replace(POOR, phe_leaning=0.5, phe_sigma=2**0.5),
    "The same; people lean one way (SD 1)": replace(POOR, phe_leaning=1, phe_sigma=1.25**0.5),
    "Clean": CLEAN,
}


def main() -> None:
    parts = {"gain": gain, "phe": phe, "coverage": coverage, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--part", choices=parts, action="append", help="(default: all)")
    parser.add_argument("--runs", type=int, default=8, help="seeds a row (default: %(default)s)")
    options = parser.parse_args()
    print(f"{machine()}. Simulation: seeds 0 to {options.runs - 1}.")
    for name in options.part or parts:
        print(f"\n{parts[name](options.runs)}", flush=True)


def gain(runs: int) -> str:
    rows = []
    for name, crowd in (TARGETED | OTHERS).items():
        errors = _over_seeds(partial(_errors, crowd, N), runs).mean(axis=0)
        rows.append(_gain_row(name, crowd, errors))
    errors = _over_seeds(partial(_errors, CLEAN, N // 10), 2 * runs).mean(axis=0)
    rows.append(_gain_row(f"Clean; N = {N // 10}", CLEAN, errors))
    header = ["Panel", "Retest", "Published at 3N", "Robust", "Adaptive", "Both", "Target"]
    return markdown(header, rows)


def _gain_row(name: str, crowd: Crowd, errors: np.ndarray) -> list[str]:
    tripled, robust, _, both = gains = errors[0] / errors[1:]
    retest = Panel(crowd, true_scores(TRUTH), 20_000, np.random.default_rng(0)).retest_agreement()
    target = verdict(bool((both >= tripled).all())) if name in TARGETED else ""
    target = verdict(bool((robust >= 1 / 1.05).all())) if crowd == CLEAN else target
    return [name, f"{retest:.2f}", *(f"{line:.2f} / {loess:.2f}" for line, loess in gains), target]


def _errors(crowd: Crowd, size: int, seed: int) -> list[tuple[float, float]]:
    """For each design, the mean squared error in logit weight: after a line, and by loess."""
    classic, adaptive = (run_trial(TRUTH, PAIRS, crowd, size, a, seed) for a in (False, True))
    tripled = run_trial(TRUTH, PAIRS, crowd, 3 * size, False, seed)
    designs = [(classic, 0), (tripled, 0), (classic, 1), (adaptive, 0), (adaptive, 1)]
    true, errors = logit(TRUTH.to_numpy()), []
    for answers, robust in designs:
        fitted = _fit(answers, "loess", bool(robust)).weights
        line = np.polyval(np.polyfit(fitted["score"], true, 1), fitted["score"])
        errors.append((np.mean((line - true) ** 2), np.mean((logit(fitted["weight"]) - true) ** 2)))
    return errors


def phe(runs: int) -> str:
    rows = []
    for name, crowd in PHE.items():
        span, published, robust, known = _over_seeds(partial(_phe, crowd), runs).mean(axis=0)
        target = verdict(robust < 0.02) if crowd == POOR else ""
        rows.append(
            [name, f"{span:.2f}", f"{published:.3f}", f"{robust:.3f}", f"{known:.0%}", target]
        )
    return markdown(["Panel", "Scope span", "Published", "Robust", "Identified", "Target"], rows)


def _phe(crowd: Crowd, seed: int) -> list[float]:
    answers = run_trial(TRUTH, EUROPEAN, crowd, EUROPEAN_N, False, seed)
    fits = [_fit(answers, "phe", robust) for robust in (False, True)]
    errors = [np.abs(fit.weights["weight"] - TRUTH.to_numpy()).mean() for fit in fits]
    scope = phe_sensitivity(answers).scope
    assert scope
    return [scope.span, *errors, fits[1].summaries["phe_mixture"].identified]


def coverage(runs: int) -> str:
    careless, split = TARGETED["20% random"], OTHERS[[*OTHERS][-1]]
    cases = [
        ("20% random", "loess", careless, False, 1),
        ("20% random", "loess", careless, True, 1),
        ("15% random; scales differ", "loess", TARGETED["15% random; scales differ"], True, 1),
        ("Clean", "loess", CLEAN, True, 1),
        ("20% random; logistic errors", "loess", replace(careless, logistic=True), True, 1),
        ("10% random, 10% backwards", "loess", OTHERS["10% random, 10% backwards"], True, 1),
        ("A quarter differ by 3", "loess", split, True, 1),
        # One study's states share its anchoring error, so this takes many more studies.
        ("PHE as poor as Europe's", "phe", POOR, True, 6),
    ]
    rows = []
    for name, method, crowd, adaptive, more in cases:
        shares = _over_seeds(partial(_covered, method, crowd, adaptive), more * runs)
        figures = [f"{shares.mean():.1%}", f"{pd.Series(shares).sem():.1%}"]
        design = "adaptive" if adaptive else "least-allocated"
        rows.append([name, f"`{method}`", design, *figures, verdict(0.92 <= shares.mean() <= 0.97)])
    return markdown(["Panel", "Method", "Pairs", "Coverage", "Monte Carlo SE", "92% to 97%"], rows)


def _covered(method: str, crowd: Crowd, adaptive: bool, seed: int) -> float:
    arms = PAIRS if method == "loess" else [replace(PAIRS[0], phe=EUROPEAN[1].phe)]
    fitted = _fit(run_trial(TRUTH, arms, crowd, N, adaptive, seed), method, True, 300).weights
    return float(
        np.mean((fitted["lower"] <= TRUTH.to_numpy()) & (TRUTH.to_numpy() <= fitted["upper"]))
    )


def speed(_: int) -> str:
    answers, rows = run_trial(TRUTH, EUROPEAN, POOR, EUROPEAN_N, False, 0), []
    for method in ("loess", "phe"):
        times = []
        for robust in (False, True):
            start = time.perf_counter()
            estimate(answers, Settings(method, REFERENCE, robust=robust))
            times.append(time.perf_counter() - start)
        figures = [*(f"{each:.1f} s" for each in times), f"{times[1] / times[0]:.1f}"]
        rows.append([f"`{method}`", *figures, verdict(times[1] < 60)])
    return markdown(["Method", "Published", "Robust", "Ratio", "Under a minute"], rows)


def _fit(answers: Answers, method: str, robust: bool, draws: int = 0) -> Fitted:
    sample = Sample(answers, METHODS[method].kinds)
    settings = Settings(method, REFERENCE, draws, robust=robust)
    return fit_sample(sample, METHODS[method], settings, Remarks(sample.states), None)


def _over_seeds(study: Callable[[int], Iterable[object] | float], runs: int) -> np.ndarray:
    with ProcessPoolExecutor(initializer=threadpool_limits, initargs=(1,)) as pool:
        return np.array(list(pool.map(study, range(runs))), dtype=float)


if __name__ == "__main__":
    main()
