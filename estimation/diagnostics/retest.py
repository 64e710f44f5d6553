"""Whether people give the same answer when a pair is put to them again."""

import math

import numpy as np
import pandas as pd

from estimation.arrays import Ints, Mask
from estimation.diagnostics.choices import Choices, equals
from estimation.diagnostics.figures import figure
from estimation.diagnostics.results import Agreement, Retest
from estimation.groups import Groups
from estimation.text import counted

MIN_REPEATS = 10
LOW_AGREEMENT = 0.65


def retest(choices: Choices, groups: Groups | None = None) -> Retest | None:
    first, again = _repeats(choices)
    if len(again) < MIN_REPEATS:
        return None
    known = choices.order_known[first] & choices.order_known[again]
    same_order = choices.a[first] == choices.a[again]
    # Both answers are coded by whether they chose the state first shown on top.
    cell = 2 * choices.chose_first[first] + (choices.winner[again] == choices.a[first])

    def among(label: str, rows: Mask) -> Agreement | None:
        if not rows.any():
            return None
        unplaced = np.bincount(cell[rows & ~known], minlength=4)
        # Where the order is unknown, either state is as likely to have been on top.
        table = np.bincount(cell[rows & known], minlength=4) + (unplaced + unplaced[::-1]) / 2
        share = table.reshape(2, 2) / rows.sum()
        agreed, by_chance = np.trace(share), share.sum(axis=0) @ share.sum(axis=1)
        kappa = (agreed - by_chance) / (1 - by_chance) if by_chance < 1 else math.nan
        return Agreement(label, int(rows.sum()), figure(agreed), figure(kappa))

    overall = among("All repeats", np.ones(len(again), dtype=bool))
    assert overall is not None
    by_group = (
        [among(name, groups.codes["pairs"][again] == n) for n, name in enumerate(groups.names)]
        if groups
        else []
    )
    margin = 2 * math.sqrt(LOW_AGREEMENT * (1 - LOW_AGREEMENT) / overall.repeats)
    concern = overall.agreement < LOW_AGREEMENT - margin
    verdict = ", so many answers may be careless" if concern else ""
    return Retest(
        "Test and retest",
        "Agreement 0.75 in the same order and 0.73 reversed (Europe); 0.71 (GBD 2013).",
        f"{overall.agreement:.0%} of {counted(overall.repeats, 'repeated pair')} got the same "
        f"answer twice, where guessing gives 50%{verdict}.",
        concern,
        overall,
        among("Same order", known & same_order),
        among("Reversed order", known & ~same_order),
        [agreement for agreement in by_group if agreement],
    )


def _repeats(choices: Choices) -> tuple[Ints, Ints]:
    """The rows of each first answer and its retest: the same person, pair and framing."""
    again = np.flatnonzero(choices.retest)
    if not len(again):
        return again, again
    size = len(choices.states)
    pair = np.minimum(choices.a, choices.b) * size + np.maximum(choices.a, choices.b)
    question = 2 * (choices.person * size**2 + pair) + equals(choices.table, "framing", "temporary")
    rows = choices.in_order_asked()
    rows = rows[~choices.retest[rows] & pd.Index(question[rows]).isin(question[again])]
    questions, earliest = np.unique(question[rows], return_index=True)
    found = pd.Index(questions).get_indexer(pd.Index(question[again]))
    return rows[earliest[found[found >= 0]]], again[found >= 0]
