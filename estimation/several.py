"""Several methods on the same answers. The first is the main one."""

from collections.abc import Sequence
from dataclasses import replace

from estimation.answers.tables import Answers
from estimation.comparison import compare_methods
from estimation.errors import InputError
from estimation.estimate import check_settings, estimate
from estimation.fitting import part_of
from estimation.methods import METHODS
from estimation.result import Estimate
from estimation.settings import BOOTSTRAP, MONTE_CARLO, Progress, Settings


def settings_for_each(methods: Sequence[str], settings: Settings) -> list[Settings]:
    """Checked. An option that only some of the methods offer is for those alone."""
    able = [name for name in methods if name in METHODS and METHODS[name].monte_carlo]
    each = [replace(settings, method=name) for name in dict.fromkeys(methods)]
    if able and settings.intervals == MONTE_CARLO:
        each = [one if one.method in able else replace(one, intervals=BOOTSTRAP) for one in each]
    paired = [name for name in methods if name in METHODS and "pairs" in METHODS[name].kinds]
    if paired:
        each = [replace(one, robust=one.robust and one.method in paired) for one in each]
    for one in each:
        check_settings(one)
    return each


def estimate_each(
    answers: Answers, each: Sequence[Settings], progress: Progress | None = None
) -> list[Estimate]:
    """With more than one, the first also holds their comparison among its diagnostics."""
    if len(each) == 1:
        return [estimate(answers, each[0], progress)]
    results = []
    for number, settings in enumerate(each):
        try:
            results.append(estimate(answers, settings, part_of(progress, number, len(each))))
        except InputError as error:
            raise type(error)(f"{settings.method}: {error}") from error
    main, comparison = results[0], compare_methods([result.as_json() for result in results])
    return [replace(main, diagnostics=main.diagnostics | {"comparison": comparison}), *results[1:]]
