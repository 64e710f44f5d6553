"""Percentile intervals from a method's bootstrap, withheld where they would mislead."""

from dataclasses import dataclass

import numpy as np

from estimation.arrays import Floats
from estimation.bootstrap import BootstrapSummary, bootstrap
from estimation.methods.base import Fit
from estimation.remarks import Remarks, counted
from estimation.settings import Progress, Settings

PERCENTILES = (2.5, 97.5)
FEW_RESPONDENTS = 30
FEW_REPLICATES = 200
# Shares of the replicates in which a state has a value.
USABLE_SHARE = 0.5
UNREMARKABLE_SHARE = 0.975


@dataclass(frozen=True)
class Intervals:
    lower: Floats
    upper: Floats
    draws: Floats  # states by replicates
    summary: BootstrapSummary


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

    fitted = bootstrap(fit.refit, respondents, settings.draws, settings.seed, progress)
    summary = BootstrapSummary(
        fit.quantity, respondents, settings.draws, settings.draws - len(fitted), settings.seed
    )
    _warn_about(summary, remarks)
    draws = np.array(fitted).reshape(len(fitted), len(wanted)).T

    present = np.isfinite(draws).sum(axis=1)
    usable = wanted & (present >= max(2, USABLE_SHARE * settings.draws))
    remarks.note(wanted & ~usable, "No interval: too few bootstrap replicates gave it a value.")
    remarks.note(
        usable & (present < UNREMARKABLE_SHARE * len(fitted)),
        "Some bootstrap replicates gave it no value, so its interval may be too narrow.",
    )
    draws[~usable] = np.nan
    lower, upper = np.full((2, len(wanted)), np.nan)
    if usable.any():
        lower[usable], upper[usable] = np.nanpercentile(draws[usable], PERCENTILES, axis=1)
    remarks.note(
        (values < lower) | (values > upper),
        "Lies outside its own interval: there are too few answers or replicates to trust it.",
    )
    return Intervals(lower, upper, draws, summary)


def _warn_about(summary: BootstrapSummary, remarks: Remarks) -> None:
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
