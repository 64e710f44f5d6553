"""The bootstrap of whole respondents, which gives every method its intervals."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from estimation.arrays import Floats
from estimation.errors import FitFailed
from estimation.settings import Progress

# Given how many times each respondent was drawn, reruns every stage of a method. Returns a value
# per state (NaN where it has none) or raises FitFailed. Several threads call it at once.
Refit = Callable[[Floats], Floats]

FEW_RESPONDENTS = 30
BATCH = 10
MAX_THREADS = 4  # more only queue for the interpreter


def resample(respondents: int, seed: int, replicate: int) -> Floats:
    """How often each respondent is drawn. A stream per replicate makes threads irrelevant."""
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(replicate,)))
    drawn = rng.integers(respondents, size=respondents)
    return np.bincount(drawn, minlength=respondents).astype(np.float64)


def bootstrap(
    refit: Refit, respondents: int, replicates: int, seed: int, progress: Progress | None = None
) -> list[Floats]:
    """The values from each replicate that could be fitted, in order."""

    def run_batch(start: int) -> list[Floats]:
        fitted = []
        for replicate in range(start, min(start + BATCH, replicates)):
            try:
                fitted.append(refit(resample(respondents, seed, replicate)))
            except FitFailed:
                continue
        return fitted

    draws: list[Floats] = []
    starts = range(0, replicates, BATCH)
    # Threads, because a Celery prefork task may not start processes.
    pool = ThreadPoolExecutor(min(_cores(), MAX_THREADS))
    try:
        for done, batch in enumerate(pool.map(run_batch, starts), start=1):
            draws += batch
            if progress:
                progress(done / len(starts))
    finally:
        pool.shutdown(cancel_futures=True)
    return draws


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
