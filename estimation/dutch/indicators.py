"""The meeting's result: each panellist's value for each indicator, and the scale they make."""

from dataclasses import dataclass

import pandas as pd

from estimation.answers.tables import RESERVED_KEYS
from estimation.dutch.pto import PTO1, PTO2, value_of_pto1, value_of_pto2

SAME = 1e-9
# Rounding a PTO to whole persons moves its value by 0.0005 at most.
FORMS_AGREE = 0.0011
_CELL = ["respondent", "state"]
_VALUE_OF = {PTO1: value_of_pto1, PTO2: value_of_pto2}


@dataclass(frozen=True)
class Valuations:
    values: pd.DataFrame  # panellists by indicators, both sorted; NaN where one gave none
    unvarying: list[str]  # panellists left out of `values`
    forms_differ: int  # values that are the mean of two forms which disagree


def indicator_values(ratings: pd.DataFrame) -> dict[str, float]:
    """The scale from a ratings table, from 1 (full health) to 0 (dead), mildest first.

    It lacks the two ends, and any indicator that only unvarying panellists valued.
    """
    means = read_valuations(ratings).values.mean().sort_values(ascending=False, kind="stable")
    return {str(key): float(value) for key, value in means.items()}


def read_valuations(ratings: pd.DataFrame) -> Valuations:
    rows = last_rounds(ratings, PTO1, PTO2)
    values = [_VALUE_OF[task](n) for task, n in zip(rows["task"], rows["value"], strict=True)]
    rows["value"] = pd.Series(values, index=rows.index, dtype=float)
    forms = rows.groupby([*_CELL, "task"])["value"].mean().groupby(_CELL)
    table, gaps = forms.mean().unstack(), (forms.max() - forms.min()).unstack()
    flat = (table.count(axis=1) > 1) & (table.max(axis=1) - table.min(axis=1) < SAME)
    return Valuations(
        table[~flat].dropna(axis="columns", how="all"),
        table.index[flat].tolist(),
        int((gaps[~flat] > FORMS_AGREE).to_numpy().sum()),
    )


def last_rounds(ratings: pd.DataFrame, *tasks: str) -> pd.DataFrame:
    """Each panellist's last round of these tasks on each state other than the scale's ends."""
    types = {"respondent": str, "state": str, "task": str, "value": float, "round": int}
    rows = ratings[list(types)].astype(types)
    rows = rows[rows["task"].isin(tasks) & ~rows["state"].isin(RESERVED_KEYS)]
    last = rows["round"] == rows.groupby(_CELL)["round"].transform("max")
    return rows[last].sort_values(list(types))  # so that no sum depends on the order of a file
