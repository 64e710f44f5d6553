"""The one way in to the statistics, for the command line, the worker and the API."""

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from estimation.answers.tables import Answers
from estimation.errors import FitFailed, InputError, TooFewAnswers
from estimation.intervals import Intervals, find_intervals
from estimation.methods import METHODS
from estimation.methods.base import Fit, Method
from estimation.realism import keep_simulated_apart
from estimation.remarks import Remarks
from estimation.result import WEIGHT_COLUMNS, Estimate
from estimation.sample import Sample
from estimation.settings import MAX_DRAWS, Progress, Settings


def estimate(answers: Answers, settings: Settings, progress: Progress | None = None) -> Estimate:
    """Fit a method and bootstrap it. `progress` is called on the caller's own thread.

    Raises TooFewAnswers when nothing can be said, and InputError for bad settings.
    """
    check_settings(settings)
    method = METHODS[settings.method]
    answers = keep_simulated_apart(answers)
    _check_kinds(answers, method)
    sample = Sample(answers, method.kinds)
    remarks = Remarks(sample.states)
    if settings.reference and not method.uses_reference:
        remarks.warn(f"Method {method.name} uses no reference, so the one given has no effect.")

    # Threaded linear algebra would fight the bootstrap's threads, and round differently by core.
    with threadpool_limits(limits=1, user_api="blas"):
        try:
            fit = method.fit(sample, settings, remarks)
        except FitFailed as error:
            raise TooFewAnswers(f"These answers are too thin to fit: {error}.") from error
        intervals = find_intervals(fit, len(sample.respondents), settings, remarks, progress)
    if progress:
        progress(1.0)
    return Estimate(
        method=method.name,
        weights=_weights_table(sample, fit, intervals, remarks),
        draws=_draws_table(sample, intervals),
        diagnostics=fit.diagnostics | ({"bootstrap": intervals.summary} if intervals else {}),
        warnings=[*answers.notes, *remarks.warnings],
        states=answers.states,
        settings=settings,
    )


def check_settings(settings: Settings) -> None:
    if settings.method not in METHODS:
        raise InputError(
            f"There is no method called {settings.method!r}. Choose from: {', '.join(METHODS)}."
        )
    if not isinstance(settings.draws, int) or not 0 <= settings.draws <= MAX_DRAWS:
        raise InputError(
            f"The number of draws is {settings.draws!r}. Give a whole number from 0 "
            f"(no intervals) to {MAX_DRAWS:,}."
        )
    if not isinstance(settings.seed, int) or settings.seed < 0:
        raise InputError(f"The seed is {settings.seed!r}. Give a whole number, 0 or more.")


def _check_kinds(answers: Answers, method: Method) -> None:
    for kind in method.kinds:
        if answers.table(kind).empty:
            others = [other for other, table in answers.tables.items() if not table.empty]
            found = f" There are only answers of kind {', '.join(others)}." if others else ""
            raise TooFewAnswers(
                f"Too few answers: method {method.name} needs {kind}, and there are none.{found}"
            )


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
