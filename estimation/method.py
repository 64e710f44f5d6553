"""The shape that every method has."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from estimation.arrays import Floats, Ints
from estimation.bootstrap import Refit
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings

# Draws the scores once, and returns each state's predicted logit weight and its standard error.
# May raise FitFailed.
Predict = Callable[[np.random.Generator], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Fit:
    """A method's result on the full sample. Arrays follow the sample's states."""

    columns: dict[str, Floats]  # "weight", "score", "se" or the method's own; NaN for empty
    answers: Ints  # fitted answers in which each state appears
    respondents: Ints  # how many people gave them
    refit: Refit | None  # None when there is nothing to bootstrap
    quantity: str = "weight"  # the column that `refit` recomputes
    diagnostics: dict[str, Any] = field(default_factory=dict)
    predict: Predict | None = None  # for Monte Carlo intervals
    attentive: Floats | None = None  # of a robust fit: each respondent's probability, or NaN


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    kinds: tuple[str, ...]  # the kinds of answer that it needs
    fit: Callable[[Sample, Settings, Remarks], Fit]
    uses_reference: bool = False
    monte_carlo: bool = False  # whether its fits have `predict`
    tasks: tuple[str, ...] = ()  # if any, the only tasks of the ratings that it sees
    optional: tuple[str, ...] = ()  # further kinds of answer that it uses if there are any
