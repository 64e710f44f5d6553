"""Answers of expert panels: typed by hand, or simulated from the published Dutch weights."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from estimation.answers.tables import COLUMNS, Answers
from estimation.published import published_reference

INDICATORS = "34.2 28.1 54.1 13.1 26.1 56.2 16.1 10.4 22.3 45.2 47.4 27.2 8.3 38.3 14.3 15.4"
CORE = ["24.3", "51.11", "53.3", "0.5", "21.1", "31.1P"]


def panel_answers(ratings, placements=(), states=()):
    """Rows follow the file layouts. The panel and the round may be left off."""
    tables = {"ratings": [(*row, *("", 1)[len(row) - 4 :]) for row in ratings]}
    if placements:
        tables["placements"] = [(*row, 1)[:5] for row in placements]
    return Answers(
        {kind: pd.DataFrame(rows, columns=COLUMNS[kind]) for kind, rows in tables.items()}, states
    )


def trade_offs(person, panel="", **values):
    return [(person, state, "pto1", 1000 / value, panel) for state, value in values.items()]


def simulated_study(seed=1):
    """38 members in three panels. Six place each state, and all place the core twice."""
    rng = np.random.default_rng(seed)
    truth = 1 - published_reference("dutch1997").table["weight"].drop("31.1K", errors="ignore")
    indicators = INDICATORS.split()
    others = [key for key in truth.index if key not in (*indicators, *CORE)]

    def felt(key):
        return expit(logit(np.clip(truth[key], 0.003, 0.997)) + rng.normal(0, 0.4))

    def place(key):
        keys, steps = ["full-health", *indicators, "dead"], np.array([1, *truth[indicators], 0])
        value = felt(key)
        if np.abs(steps - value).min() < 0.015:
            return (keys[np.abs(steps - value).argmin()],) * 2
        below = int((steps > value).sum())
        return keys[below - 1], keys[below]

    ratings, placements = [], []
    for number in range(38):
        person, panel = f"p{number:02}", "ABC"[number % 3]
        for key in indicators:
            value = felt(key)
            ratings.append((person, key, "pto1", 1000 / value, panel))
            ratings.append((person, key, "vas", 12 + 76 * value + rng.uniform(-10, 10), panel))
        own = [key for n, key in enumerate(others) if (6 * n - number) % 38 < 6]
        placements += [(person, key, *place(key)) for key in own + CORE]
        placements += [(person, key, *place(key), 2) for key in CORE]
    return panel_answers(ratings, placements)
