"""One method's weights and draws on one set of answers: the pool, or a group."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from estimation.answers.tables import DEAD, FULL_HEALTH
from estimation.errors import FitFailed, TooFewAnswers
from estimation.intervals import Intervals, find_intervals
from estimation.method import Fit, Method
from estimation.remarks import Remarks
from estimation.result import WEIGHT_COLUMNS
from estimation.sample import Sample
from estimation.settings import Progress, Settings


@dataclass(frozen=True)
class Fitted:
    weights: pd.DataFrame
    draws: pd.DataFrame | None
    summaries: dict[str, Any]
    attentive: pd.Series | None


def fit_sample(
    sample: Sample, method: Method, settings: Settings, remarks: Remarks, progress: Progress | None
) -> Fitted:
    try:
        fit = method.fit(sample, settings, remarks)
    except FitFailed as error:
        raise TooFewAnswers(f"These answers are too thin to fit: {error}.") from error
    _note_ends(sample, fit, remarks)
    intervals = find_intervals(fit, len(sample.respondents), settings, remarks, progress)
    return Fitted(
        _weights_table(sample, fit, intervals, remarks),
        _draws_table(sample, intervals),
        fit.diagnostics | ({"intervals": intervals.summary} if intervals else {}),
        None if fit.attentive is None else pd.Series(fit.attentive, sample.respondents).dropna(),
    )


def part_of(progress: Progress | None, part: int, parts: int) -> Progress | None:
    """Report one of several equal parts of the work."""
    return (lambda share: progress((part + share) / parts)) if progress else None


def _note_ends(sample: Sample, fit: Fit, remarks: Remarks) -> None:
    weights = fit.columns.get("weight", np.full(len(sample.states), np.nan))
    for key, end in ((FULL_HEALTH, 0), (DEAD, 1)):
        here = (sample.states == key) & np.isfinite(weights)
        remarks.note(here, f"An end of the scale: its weight is {end} by definition.")
        remarks.note(here & ~np.isclose(weights, end), "This is where the method would place it.")


def _weights_table(
    sample: Sample, fit: Fit, intervals: Intervals | None, remarks: Remarks
) -> pd.DataFrame:
    empty = np.full(len(sample.states), np.nan)
    prefix = "" if fit.quantity == "weight" else f"{fit.quantity}_"
    return pd.DataFrame(
        {
            **dict.fromkeys(WEIGHT_COLUMNS, empty),
            "state": sample.states.tolist(),
            "answers": fit.answers,
            "note": remarks.notes(),
            **fit.columns,
            f"{prefix}lower": intervals.lower if intervals else empty,
            f"{prefix}upper": intervals.upper if intervals else empty,
        }
    )


def _draws_table(sample: Sample, intervals: Intervals | None) -> pd.DataFrame | None:
    if intervals is None or np.isnan(intervals.lower).all():
        return None
    return pd.DataFrame(
        intervals.draws,
        index=pd.Index(sample.states.tolist(), name="state"),
        columns=[f"draw_{number}" for number in range(intervals.draws.shape[1])],
    )
