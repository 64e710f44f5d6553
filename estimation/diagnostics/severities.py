"""An estimate's states on one scale, for checks that compare them two at a time."""

import math

import pandas as pd

INTERVAL_WIDTH = 3.92  # standard errors in a 95% interval
CLEAR = 2.58  # standard errors: 1% two-sided


class Severities:
    def __init__(self, weights: pd.DataFrame) -> None:
        table = weights.set_index("state")
        self.quantity = "weight" if table["weight"].notna().any() else "score"
        self.values: dict[str, float] = dict(table[self.quantity].dropna())
        # Scores judge a difference best: weights also share the uncertainty of their anchoring.
        if table["score"].notna().any():
            self._level, self._se = dict(-table["score"]), dict(table["se"])
        else:
            self._level = dict(table["weight"])
            self._se = dict((table["upper"] - table["lower"]) / INTERVAL_WIDTH)

    def is_worse(self, state: str, other: str) -> bool:
        gap = round(self.values[state] - self.values[other], 9)
        return bool(gap > 0 if self.quantity == "weight" else gap < 0)

    def z(self, state: str, other: str) -> float:
        """By how many standard errors `state` is the worse; 0 if that cannot be told."""
        se = math.hypot(self._se[state], self._se[other])
        return float((self._level[state] - self._level[other]) / se) if se > 0 else 0.0
