"""How many respondents a design needs, from the intervals that simulated studies get."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from estimation.answers.tables import RESERVED_KEYS, Answers, Reference
from estimation.errors import InputError, TooFewAnswers
from estimation.fitting import fit_sample
from estimation.methods import METHODS
from estimation.planning.crowd import Crowd
from estimation.planning.trial import Arm, Run, first_respondents, run_trial
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Progress, Settings

CLASSIC, EFFICIENT = "classic", "robust and adaptive"
ATTENTIVE_SCALE = 1.2  # with a fifth careless, people agree with themselves three times in four
DEFAULT_CARELESS, MAX_CARELESS = 0.2, 0.6
DEFAULT_WIDTH = 0.05
MOST_STATES, FEWEST_PER_RUN = 300, 30  # simulated; a fit's cost grows with the states' cube
ANSWERS_PER_STATE, FEWEST, MOST = 150, 300, 1600  # for the smallest size
STEPS = (1, 3, 9)
DRAWS = 80
COLUMNS = ["design", "respondents", "median_width", "width_90", "error"]


@dataclass(frozen=True)
class Need:
    design: str
    respondents: int | None  # for nine states in ten to reach the target; None without intervals
    extrapolated: bool


@dataclass(frozen=True)
class Plan:
    method: str
    target_width: float
    needs: list[Need]
    rows: pd.DataFrame  # COLUMNS. `error` is the mean absolute error in weight
    notes: list[str]

    def answers(self) -> list[str]:
        return [
            f"The {need.design} design gave no usable intervals."
            if need.respondents is None
            else f"The {need.design} design needs about {need.respondents:,} respondents"
            + (" (extrapolated)." if need.extrapolated else ".")
            for need in self.needs
        ]


def size_study(
    truth: pd.Series,
    arms: Sequence[Arm],
    method: str,
    careless: float,
    target_width: float,
    seed: int,
    progress: Progress | None = None,
) -> Plan:
    _check(careless, target_width, seed)
    states = len(truth)
    truth, arms = _thinned(truth, arms)
    crowd = Crowd(careless, ATTENTIVE_SCALE, phe_random=careless)
    pairs_each = sum(arm.share * run.count for arm in arms for run in arm.pairs)
    smallest = _rounded(min(max(ANSWERS_PER_STATE * len(truth) / pairs_each / 2, FEWEST), MOST))
    rows = []
    with threadpool_limits(limits=1, user_api="blas"):
        for design in (CLASSIC, EFFICIENT):
            answers = run_trial(truth, arms, crowd, smallest * STEPS[-1], design != CLASSIC, seed)
            settings = Settings(method, _exact(truth), DRAWS, seed, robust=design != CLASSIC)
            for size in (smallest * step for step in STEPS):
                measured = _measure(first_respondents(answers, size), settings)
                rows.append([design, round(size * states / len(truth)), *measured])
                if progress:
                    progress(len(rows) / len(STEPS) / 2)
    table = pd.DataFrame(rows, columns=COLUMNS)
    needs = [_need(str(name), own, target_width) for name, own in table.groupby("design")]
    notes = [
        f"This is a simulation, of method {method} with {careless:.0%} of respondents answering at "
        "random. The true weights are the states' reference weights. Real people also differ in "
        "taste, which takes more of them.",
        f"The numbers are of completes, for nine states in ten to have a 95% interval no wider "
        f"than {target_width:g}.",
    ]
    if len(truth) < states:
        notes.append(
            f"Only {len(truth):,} of the {states:,} states were simulated, spread over the scale. "
            "The numbers of respondents are scaled up to give each state as many pairs."
        )
    if (table["error"] > table["median_width"]).any():
        notes.append(
            "Where the error exceeds the width, the weights are biased or on another scale than "
            "the true ones. More respondents do not cure that."
        )
    return Plan(method, target_width, needs, table, notes)


def _check(careless: float, target_width: float, seed: int) -> None:
    if not 0 <= careless <= MAX_CARELESS:
        raise InputError(f"The careless share is {careless}. Give one from 0 to {MAX_CARELESS}.")
    if not 0.001 <= target_width <= 1:
        raise InputError(f"The target width is {target_width}. Give one from 0.001 to 1.")
    if seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number, 0 or more.")


def _thinned(truth: pd.Series, arms: Sequence[Arm]) -> tuple[pd.Series, Sequence[Arm]]:
    """States evenly spaced by rank, with the scale's ends and enough for every run to ask."""
    if len(truth) <= MOST_STATES:
        return truth, arms
    weights = truth.to_numpy()

    def spread(places: Sequence[int], count: int) -> set[int]:
        ranked = sorted(places, key=lambda place: weights[place])
        return {ranked[round(rank)] for rank in np.linspace(0, len(ranked) - 1, count)}

    kept = spread(range(len(truth)), MOST_STATES)
    kept |= {place for place, key in enumerate(truth.index) if key in RESERVED_KEYS}
    for run in (run for arm in arms for run in (*arm.pairs, *arm.phe)):
        enough = max(FEWEST_PER_RUN, run.count)
        if len(kept.intersection(run.states)) < enough:
            kept |= spread(run.states, enough)
    moved = {old: new for new, old in enumerate(sorted(kept))}

    def thin(runs: Sequence[Run]) -> tuple[Run, ...]:
        return tuple(Run(r.count, tuple(moved[s] for s in r.states if s in kept)) for r in runs)

    return truth.iloc[list(moved)], [replace(a, pairs=thin(a.pairs), phe=thin(a.phe)) for a in arms]


def _exact(truth: pd.Series) -> Reference:
    ordinary = truth.drop(list(RESERVED_KEYS), errors="ignore")
    return Reference(
        "the truth", pd.DataFrame({"weight": ordinary, "lower": np.nan, "upper": np.nan})
    )


def _measure(answers: Answers, settings: Settings) -> list[float]:
    """Widths come from the draws' SD, which so few draws give more steadily than percentiles."""
    assert settings.reference
    method, truth = METHODS[settings.method], settings.reference.table["weight"]
    sample = Sample(answers, method.kinds)
    try:
        fitted = fit_sample(sample, method, settings, Remarks(sample.states), None)
    except TooFewAnswers:
        return [math.nan] * 3
    weights = fitted.weights.set_index("state").reindex(truth.index)
    if fitted.draws is None or weights["note"].str.contains("Unreliable").any():
        return [math.nan] * 3
    widths = 2 * 1.96 * fitted.draws.std(axis="columns").reindex(truth.index)
    return [widths.median(), widths.quantile(0.9), (weights["weight"] - truth).abs().mean()]


def _need(design: str, rows: pd.DataFrame, target: float) -> Need:
    known = rows[rows["width_90"] > 0]
    if known.empty:
        return Need(design, None, False)
    sizes, widths = np.log(known["respondents"].to_numpy()), np.log(known["width_90"].to_numpy())
    widths = np.minimum.accumulate(widths)
    nearest = np.clip(math.log(target), widths[-1], widths[0])
    beyond = nearest - math.log(target)  # out there, widths shrink with the root of the size
    size = np.interp(nearest, widths[::-1], sizes[::-1]) + 2 * beyond
    return Need(design, _rounded(math.exp(size)), bool(beyond))


def _rounded(size: float) -> int:
    """Up, to two figures."""
    step = 10 ** max(0, int(math.log10(max(size, 1))) - 1)
    return int(math.ceil(size / step) * step)
