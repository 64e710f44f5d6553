"""The written rounds: states placed on the indicators' scale."""

import numpy as np
import pandas as pd

from estimation.answers.tables import DEAD, FULL_HEALTH, RESERVED_KEYS
from estimation.dutch.indicators import SAME

FIRST_ROUND = 1
ENDS = {FULL_HEALTH: 1.0, DEAD: 0.0}


def read_placements(placements: pd.DataFrame, indicators: pd.Series) -> pd.DataFrame:
    """The table's own columns, sorted, and what the scale makes of each row.

    value: NaN if it names a state with no indicator value. fixed: its state has a value already.
    reversed, apart: its indicators are the wrong way round, or have another between them.
    """
    types = {"respondent": str, "state": str, "milder": str, "worse": str, "round": int}
    rows = placements[list(types)].astype(types).sort_values(list(types), ignore_index=True)
    scale = {**indicators.to_dict(), **ENDS}
    milder, worse = (rows[side].map(scale).to_numpy(dtype=float) for side in ("milder", "worse"))
    steps = np.sort(indicators.to_numpy(dtype=float))
    above = np.searchsorted(steps, np.minimum(milder, worse) + SAME)
    below = np.searchsorted(steps, np.maximum(milder, worse) - SAME)
    return rows.assign(
        value=(milder + worse) / 2,
        fixed=rows["state"].isin([*indicators.index, *RESERVED_KEYS]),
        reversed=milder < worse - SAME,
        apart=below > above,
    )


def usable(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["value"].notna() & ~rows["fixed"]]


def first_and_retest(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Values by panellist and state: in the first round, and in the last of any later ones."""
    rows, cell = usable(rows), ["respondent", "state"]
    first = rows["round"] == FIRST_ROUND
    last = rows["round"] == rows.groupby(cell)["round"].transform("max")
    before, after = (
        rows[which].groupby(cell)["value"].mean().unstack() for which in (first, last & ~first)
    )
    return before, after
