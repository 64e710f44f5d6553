"""What every method returns."""

import math
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

import numpy as np
import pandas as pd

from estimation.answers.tables import StateInfo
from estimation.settings import Settings

WEIGHT_COLUMNS = ("state", "weight", "lower", "upper", "score", "se", "answers", "note")


@dataclass(frozen=True)
class Estimate:
    method: str
    weights: pd.DataFrame  # a row per state by key: WEIGHT_COLUMNS, then the method's own
    draws: pd.DataFrame | None  # indexed by state: draw_0, draw_1, ...; None without intervals
    diagnostics: dict[str, Any]  # frozen dataclasses by name: see estimation.diagnostics.results
    warnings: list[str]
    groups: pd.DataFrame | None = None  # with `by`: "group", then the columns of `weights`
    states: tuple[StateInfo, ...] = ()  # from the states file, else from the shipped catalogue
    settings: Settings | None = None
    attentive: pd.Series | None = None  # of a robust fit: each respondent's probability of being so

    def as_json(self) -> dict[str, Any]:
        """Plain values that strict JSON can hold, with None for whatever is empty."""
        return {
            "method": self.method,
            "weights": plain(self.weights),
            "diagnostics": plain(self.diagnostics),
            "warnings": list(self.warnings),
            **({} if self.groups is None else {"groups": plain(self.groups)}),
        }


def plain(value: Any) -> Any:
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict("records"))
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if is_dataclass(value):
        return {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value == "" or (isinstance(value, float) and not math.isfinite(value)):
        return None
    return value
