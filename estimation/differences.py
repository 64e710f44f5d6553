"""Two sets of weights side by side."""

from dataclasses import dataclass

import pandas as pd

FIGURES = ["weight", "lower", "upper"]


@dataclass(frozen=True)
class Differences:
    """The sets often share respondents or anchors, so a difference is given no interval."""

    rows: pd.DataFrame  # a state that either has: its figures in a and b, difference, overlap
    shared: int  # states with a weight in both
    pearson: float
    spearman: float
    mean_difference: float  # b less a
    mean_absolute_difference: float
    apart: int  # states whose intervals do not overlap


def compare_weights(a: pd.DataFrame, b: pd.DataFrame) -> Differences:
    """Each is indexed by state, with a weight and its interval. The largest change comes first."""
    rows = a[FIGURES].add_suffix("_a").join(b[FIGURES].add_suffix("_b"), how="outer")
    rows = rows.dropna(subset=["weight_a", "weight_b"], how="all")
    rows["difference"] = rows["weight_b"] - rows["weight_a"]
    overlap = (rows["lower_a"] <= rows["upper_b"]) & (rows["lower_b"] <= rows["upper_a"])
    bounded = rows.notna().all(axis="columns")
    rows["overlap"] = overlap.astype(object).where(bounded, None)
    both = rows[["weight_a", "weight_b"]].dropna()
    rows = rows.sort_values("difference", key=abs, ascending=False, kind="stable")
    return Differences(
        rows.rename_axis("state").reset_index(),
        len(both),
        float(both.corr().iloc[0, 1]),
        float(both.corr("spearman").iloc[0, 1]),
        float(rows["difference"].mean()),
        float(rows["difference"].abs().mean()),
        int((bounded & ~overlap).sum()),
    )
