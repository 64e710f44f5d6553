"""The one way in to the statistics, for the command line, the worker and the API."""

from dataclasses import replace

from threadpoolctl import threadpool_limits

from estimation.answers.tables import Answers
from estimation.diagnostics.run import described_states, diagnose, warn_of_concerns
from estimation.errors import InputError, TooFewAnswers
from estimation.fitting import fit_sample, part_of
from estimation.group_fits import fit_groups
from estimation.groups import find_groups
from estimation.intervals import check_intervals
from estimation.method import Method
from estimation.methods import METHODS
from estimation.remarks import Remarks
from estimation.result import Estimate
from estimation.sample import Sample
from estimation.settings import INTERVALS, MAX_DRAWS, Progress, Settings
from estimation.simulated import keep_simulated_apart


def estimate(answers: Answers, settings: Settings, progress: Progress | None = None) -> Estimate:
    """Fit a method, bootstrap it and check it. `progress` is called on the caller's own thread.

    Raises TooFewAnswers when nothing can be said, and InputError for bad settings.
    """
    check_settings(settings)
    method = METHODS[settings.method]
    answers = _own_task(keep_simulated_apart(answers), method)
    _check_kinds(answers, method)
    groups = None if settings.by is None else find_groups(answers, settings.by, method.kinds[0])
    sample = Sample(answers, method.kinds + method.optional)
    remarks = Remarks(sample.states)
    parts = 1 + (len(groups.names) if groups else 0)

    # Threaded linear algebra would fight the bootstrap's threads, and round differently by core.
    with threadpool_limits(limits=1, user_api="blas"):
        pool = fit_sample(sample, method, settings, remarks, part_of(progress, 0, parts))
        checks = diagnose(sample, method, settings, pool.weights, groups, remarks)
        by_group = None
        if groups:
            by_group, compared = fit_groups(
                answers, groups, method, settings, pool.weights, remarks, progress
            )
            checks |= {"groups": compared} if compared else {}
    attention = [pool.summaries["attention"]] if settings.robust else []
    warn_of_concerns([*attention, *checks.values()], method, settings, remarks)
    if progress:
        progress(1.0)
    reference_notes = settings.reference.notes if settings.reference else []
    return Estimate(
        method=method.name,
        weights=pool.weights,
        draws=pool.draws,
        diagnostics=pool.summaries | checks,
        warnings=[*answers.notes, *reference_notes, *remarks.warnings],
        groups=by_group,
        states=described_states(sample, method),
        settings=settings,
        attentive=pool.attentive,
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
    if settings.intervals not in INTERVALS:
        raise InputError(
            f"There are no intervals called {settings.intervals!r}. "
            f"Choose from: {', '.join(INTERVALS)}."
        )
    if settings.robust and "pairs" not in METHODS[settings.method].kinds:
        raise InputError(f"--robust is for methods that use pairs, and {settings.method} does not.")
    check_intervals(settings)


def _own_task(answers: Answers, method: Method) -> Answers:
    """Without other tasks' ratings, so that their respondents are not resampled either."""
    ratings = answers.table("ratings")
    if not method.tasks or ratings.empty:
        return answers
    own = ratings[ratings["task"].isin(method.tasks)]
    if own.empty:
        raise TooFewAnswers(
            f"Too few answers: method {method.name} needs ratings of task {method.tasks[0]}, "
            "and there are none. "
            f"There are only ratings of task {', '.join(sorted(set(ratings['task'])))}."
        )
    return replace(answers, tables=answers.tables | {"ratings": own})


def _check_kinds(answers: Answers, method: Method) -> None:
    for kind in method.kinds:
        if answers.table(kind).empty:
            others = [other for other, table in answers.tables.items() if not table.empty]
            found = f" There are only answers of kind {', '.join(others)}." if others else ""
            raise TooFewAnswers(
                f"Too few answers: method {method.name} needs {kind}, and there are none.{found}"
            )
