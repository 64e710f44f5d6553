"""Whether the same state gets another utility when it is asked in another order."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from estimation.arrays import Floats, Ints
from estimation.diagnostics.figures import FLAT, figure
from estimation.diagnostics.results import Diagnostic
from estimation.eq5d.scoring import Scored

TREND_COLUMN = "position"
GROUP_COLUMNS = ("order", "version")
MAX_GROUPS = 100
# Errors clustered on fewer people than these find effects that are not there.
MIN_RESPONDENTS = 20
RESPONDENTS_PER_GROUP = 10
ANSWERS_PER_STATE = 8  # with fewer, the states' means absorb the errors that the test goes by
SIGNIFICANT = 0.01


@dataclass(frozen=True)
class OrderGroup:
    label: str
    answers: int
    gap: float  # mean utility, less that of all answers on the same states


@dataclass(frozen=True)
class OrderTest:
    column: str
    slope: float  # utility per place later; NaN unless the column is `position`
    f: float
    df: int
    respondents: int
    p: float
    groups: list[OrderGroup]


@dataclass(frozen=True)
class OrderEffect(Diagnostic):
    tests: list[OrderTest]


def order_effect(scored: Scored) -> OrderEffect | None:
    """None unless some state was asked in more than one order, of enough people."""
    present = [column for column in (TREND_COLUMN, *GROUP_COLUMNS) if column in scored.table]
    tests = [test for column in present if (test := _test(scored, column))]
    if not tests:
        return None
    found = [test.column for test in tests if test.p < SIGNIFICANT]
    meaning = (
        f"The same states get different utilities by {' and by '.join(found)}, beyond chance."
        if found
        else "The same states get utilities that differ no more than chance allows by "
        f"{' or by '.join(test.column for test in tests)}."
    )
    return OrderEffect("Order effect", "", meaning, bool(found), tests)


def _test(scored: Scored, column: str) -> OrderTest | None:
    """A regression of utility on the column within states, with errors clustered by respondent."""
    trend, cells = column == TREND_COLUMN, scored.table[column].astype(object)
    values = pd.to_numeric(cells, errors="coerce") if trend else cells.fillna("").astype(str)
    given = np.isfinite(values.to_numpy(dtype=float)) if trend else (values != "").to_numpy()
    codes, labels = pd.factorize(values[given], sort=True)
    if len(labels) < 2 or (not trend and len(labels) > MAX_GROUPS):
        return None
    state, people = scored.state[given], pd.factorize(scored.respondent[given])[0]
    respondents = int(people.max()) + 1
    if respondents < max(MIN_RESPONDENTS, 0 if trend else RESPONDENTS_PER_GROUP * len(labels)):
        return None
    if len(state) < ANSWERS_PER_STATE * len(np.unique(state)):
        return None
    terms = values[given].to_numpy(dtype=float)[:, None] if trend else np.eye(len(labels))[codes]
    x, y = _within(terms, state), _within(scored.utility[given, None], state)[:, 0]

    # Versions with no state in common cannot be compared, so keep the contrasts that can.
    sizes, directions = np.linalg.eigh(x.T @ x)
    usable = sizes > FLAT * len(x)
    x, sizes, df = x @ directions[:, usable], sizes[usable], int(usable.sum())
    if not df:
        return None
    effects = x.T @ y / sizes
    influence = pd.DataFrame(x * (y - x @ effects)[:, None] / sizes).groupby(people).sum()
    variance = influence.to_numpy().T @ influence.to_numpy() * respondents / (respondents - 1)
    spreads = np.linalg.eigvalsh(variance)
    if spreads.min() < max(FLAT**2, FLAT * spreads.max()):
        return None
    f = effects @ np.linalg.solve(variance, effects) / df
    answers = np.bincount(codes)
    gaps = np.bincount(codes, y) / answers
    return OrderTest(
        column,
        figure((directions[:, usable] @ effects)[0]) if trend else math.nan,
        figure(f),
        df,
        respondents,
        float(f"{fdtrc(df, respondents - 1, f):.4g}"),
        [
            OrderGroup(f"{label:g}" if trend else label, int(answers[n]), figure(gaps[n]))
            for n, label in enumerate(labels[:MAX_GROUPS])
        ],
    )


def _within(values: Floats, state: Ints) -> Floats:
    return np.asarray(values - pd.DataFrame(values).groupby(state).transform("mean").to_numpy())
