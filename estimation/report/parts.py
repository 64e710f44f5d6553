"""What a section is made of. Nothing here is markup, so any page can lay it out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

Json = Mapping[str, Any]


@dataclass(frozen=True)
class Results:
    """An estimate as `Estimate.as_json()` gives it, and its states' names by key."""

    estimate: Json
    names: Mapping[str, str]

    def name(self, state: str) -> str:
        return self.names.get(state) or state

    def diagnostic(self, key: str) -> Any:
        return (self.estimate.get("diagnostics") or {}).get(key)

    @cached_property
    def weights(self) -> pd.DataFrame:
        """The weights table, indexed by state, with NaN for an empty number."""
        table = pd.DataFrame(self.estimate["weights"]).set_index("state")
        return table.astype(dict.fromkeys(table.columns.drop(["note", "answers"]), float))


@dataclass(frozen=True)
class Fact:
    label: str
    value: str


@dataclass(frozen=True)
class Chart:
    name: str  # unique in the report; the dashboard asks for a figure by it
    caption: str
    draw: Callable[[], Figure]  # called only when the figure is wanted


@dataclass(frozen=True)
class Mark:
    """A table cell drawn as a dot on its interval. Positions run from 0 (left) to 1 (right)."""

    at: float
    lower: float
    upper: float


@dataclass(frozen=True)
class Heading:
    """A table row that names the group of rows under it."""

    text: str


@dataclass(frozen=True)
class Table:
    caption: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Mark]]
    text_columns: Sequence[int] = (0,)  # the others hold numbers


@dataclass(frozen=True)
class Content:
    title: str
    sentence: str = ""  # what the result means, in plain words
    published: str = ""  # what the papers found
    facts: Sequence[Fact] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    concern: bool = False


def explained(
    check: Json,
    facts: Sequence[Fact] = (),
    charts: Sequence[Chart] = (),
    tables: Sequence[Table] = (),
) -> Content:
    """A section under a stored Diagnostic's own title, sentence and published figure."""
    words = check["title"], check["meaning"] or "", check["published"] or ""
    return Content(*words, facts, charts, tables, check["concern"])


def points(x: Sequence[float | None], y: Sequence[float | None]) -> pd.DataFrame:
    return pd.DataFrame({"x": x, "y": y}, dtype=float)


@dataclass(frozen=True)
class Section:
    """Shown when the diagnostics hold `key`, and `build` then receives what is stored there."""

    key: str
    build: Callable[[Any, Results], Content]
    always: bool = False  # shown without a diagnostic too
