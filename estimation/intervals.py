"""Percentile intervals from a bootstrap or by Monte Carlo, withheld where they would mislead."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from estimation.arrays import Floats, Mask
from estimation.bootstrap import FEW_RESPONDENTS, bootstrap
from estimation.errors import FitFailed, InputError
from estimation.method import Fit, Predict
from estimation.methods import METHODS
from estimation.remarks import Remarks
from estimation.settings import BOOTSTRAP, MONTE_CARLO, Progress, Settings
from estimation.text import counted

PERCENTILES = (2.5, 97.5)
FEW_REPLICATES = 200
# Shares of the replicates in which a state has a value.
USABLE_SHARE = 0.5
UNREMARKABLE_SHARE = 0.975
CURVES = SAMPLES_PER_CURVE = 200  # as in Haagsma 2015


@dataclass(frozen=True)
class IntervalSummary:
    kind: str  # BOOTSTRAP or MONTE_CARLO
    quantity: str  # what the draws hold: "weight" or "score"
    respondents: int
    replicates: int  # for Monte Carlo, curves: each is fitted to one draw of the scores
    failed: int
    samples: int  # behind each interval
    seed: int


@dataclass(frozen=True)
class Intervals:
    lower: Floats
    upper: Floats
    draws: Floats  # states by replicates
    summary: IntervalSummary


def check_intervals(settings: Settings) -> None:
    if settings.intervals == MONTE_CARLO and not METHODS[settings.method].monte_carlo:
        able = ", ".join(name for name, method in METHODS.items() if method.monte_carlo)
        raise InputError(
            f"Monte Carlo intervals are only for method {able}. "
            f"With method {settings.method}, use bootstrap intervals."
        )


def find_intervals(
    fit: Fit, respondents: int, settings: Settings, remarks: Remarks, progress: Progress | None
) -> Intervals | None:
    """None when none were asked for, or no state can have one."""
    values = fit.columns[fit.quantity]
    estimated = np.isfinite(values)
    lone = estimated & (fit.respondents == 1)
    remarks.note(lone, "Rests on one respondent, so its uncertainty cannot be measured.")
    remarks.warn("One respondent alone answered on these states, so they have no interval", lone)
    wanted = estimated & ~lone
    if not settings.draws or fit.refit is None or not wanted.any():
        return None

    if settings.intervals == MONTE_CARLO:
        assert fit.predict is not None
        found = _by_monte_carlo(fit.predict, wanted, respondents, settings, remarks, progress)
    else:
        found = _by_bootstrap(fit, wanted, respondents, settings, remarks, progress)
    if found:
        remarks.note(
            (values < found.lower) | (values > found.upper),
            "Lies outside its own interval: there are too few answers or replicates to trust it.",
        )
    return found


def _by_bootstrap(
    fit: Fit,
    wanted: Mask,
    respondents: int,
    settings: Settings,
    remarks: Remarks,
    progress: Progress | None,
) -> Intervals:
    assert fit.refit is not None
    fitted = bootstrap(fit.refit, respondents, settings.draws, settings.seed, progress)
    failed = settings.draws - len(fitted)
    summary = IntervalSummary(
        BOOTSTRAP, fit.quantity, respondents, settings.draws, failed, len(fitted), settings.seed
    )
    _warn_about(summary, remarks)
    draws = np.array(fitted).reshape(len(fitted), len(wanted)).T

    present = np.isfinite(draws).sum(axis=1)
    usable = wanted & (present >= max(2, USABLE_SHARE * settings.draws))
    remarks.note(wanted & ~usable, "No interval: too few bootstrap replicates gave it a value.")
    remarks.note(
        usable & (present < UNREMARKABLE_SHARE * settings.draws),
        "Some bootstrap replicates gave it no value, so its interval may be too narrow.",
    )
    draws[~usable] = np.nan
    lower, upper = np.full((2, len(wanted)), np.nan)
    if usable.any():
        lower[usable], upper[usable] = np.nanpercentile(draws[usable], PERCENTILES, axis=1)
    return Intervals(lower, upper, draws, summary)


def _by_monte_carlo(
    predict: Predict,
    wanted: Mask,
    respondents: int,
    settings: Settings,
    remarks: Remarks,
    progress: Progress | None,
) -> Intervals | None:
    rng = np.random.default_rng(settings.seed)
    curves = []
    for number in range(CURVES):
        with suppress(FitFailed):
            curves.append(predict(rng))
        if progress:
            progress(number / CURVES)
    failed, samples = CURVES - len(curves), len(curves) * SAMPLES_PER_CURVE
    if failed:
        remarks.warn(f"{failed} of the {CURVES} Monte Carlo curves failed, and are left out.")
    if len(curves) < USABLE_SHARE * CURVES:
        remarks.note(wanted, "No interval: too few distinct anchors for Monte Carlo intervals.")
        return None

    logits, errors = np.transpose(curves, (1, 2, 0))  # each states by curves
    kept = rng.choice(samples, settings.draws, replace=False)
    lower, upper = np.full((2, len(wanted)), np.nan)
    draws = np.full((len(wanted), settings.draws), np.nan)
    for state in np.flatnonzero(wanted):  # one at a time, to spare memory
        noise = _stream(settings.seed, int(state)).standard_normal((SAMPLES_PER_CURVE, len(curves)))
        weights = expit(logits[state] + errors[state] * noise).ravel()
        lower[state], upper[state] = np.percentile(weights, PERCENTILES)
        draws[state] = weights[kept]
    summary = IntervalSummary(
        MONTE_CARLO, "weight", respondents, CURVES, failed, samples, settings.seed
    )
    return Intervals(lower, upper, draws, summary)


def _stream(seed: int, state: int) -> np.random.Generator:
    """A stream per state, so that the number of draws kept does not move the intervals."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(state,)))


def _warn_about(summary: IntervalSummary, remarks: Remarks) -> None:
    if summary.failed:
        remarks.warn(
            f"{summary.failed:,} of {counted(summary.replicates, 'bootstrap replicate')} could not "
            "be fitted, and are left out of the intervals and draws."
        )
    if summary.respondents < FEW_RESPONDENTS:
        remarks.warn(
            f"With only {summary.respondents} respondents, the intervals may be too narrow."
        )
    if summary.replicates < FEW_REPLICATES:
        remarks.warn(
            f"Intervals from {counted(summary.replicates, 'bootstrap replicate')} are rough. "
            "Use 1,000 for results that you report."
        )
