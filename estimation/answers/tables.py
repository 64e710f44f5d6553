"""The tables that every method starts from, whether they came from files or the database."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

FULL_HEALTH = "full-health"
DEAD = "dead"
RESERVED_KEYS = (FULL_HEALTH, DEAD)

# The papers' population health question: so many deaths, against one of these numbers of cases.
DEATHS = 1000
BIDS = (1500, 2000, 3000, 5000, 10_000)

# The columns that each kind of answer always has, in the order of the public file layout.
# Text columns may be categorical. Any further column describes the answer or its respondent.
COLUMNS: dict[str, tuple[str, ...]] = {
    # healthier: "a" or "b"; framing: "chronic", "temporary" or ""; retest: bool
    "pairs": ("respondent", "state_a", "state_b", "healthier", "framing", "retest"),
    # cases, deaths: int; chosen: "deaths" or "cases"; an iterative question is a row per bid
    "phe": ("respondent", "state", "cases", "chosen", "deaths"),
    # task: "vas", "sg", "tto", "pto1" or "pto2"; value: float; panel: text or ""; round: int from 1
    "ratings": ("respondent", "state", "task", "value", "panel", "round"),
    # milder, worse: keys of indicator states; round: int from 1
    "placements": ("respondent", "state", "milder", "worse", "round"),
    # the five dimensions: int from 1 to 5
    "eq5d": ("respondent", "state", "mobility", "self_care", "activities", "pain", "anxiety"),
}

# A further column of pairs, "true" in rows from a winner/loser file. The winner is state_a there,
# so those rows say nothing about the order in which the states were shown.
ORDER_UNKNOWN = "order_unknown"


@dataclass(frozen=True)
class StateInfo:
    """One row of a states file."""

    key: str
    name: str
    descriptions: dict[str, str]  # by language code; the `description` column is "en"
    category: str = ""
    series: str = ""
    severity_rank: int | None = None  # 1 is the mildest of its series
    framings: str = "both"  # "chronic", "temporary" or "both"
    phe: bool | None = None  # None when the file does not say
    variant_of: str = ""
    reference_weight: float | None = None
    profile: str = ""


@dataclass(frozen=True)
class Reference:
    """Known weights to anchor on or compare with."""

    name: str
    table: pd.DataFrame  # indexed by state key: weight, lower, upper (NaN where not given)
    citation: str = ""
    notes: list[str] = field(default_factory=list)  # what reading its file assumed


@dataclass(frozen=True)
class Answers:
    """Validated answers by kind, and what is known about their states."""

    tables: dict[str, pd.DataFrame]
    states: tuple[StateInfo, ...] = ()
    notes: list[str] = field(default_factory=list)  # what reading skipped or assumed

    def table(self, kind: str) -> pd.DataFrame:
        """The answers of one kind; an empty table if there are none."""
        if kind in self.tables:
            return self.tables[kind]
        return pd.DataFrame(columns=list(COLUMNS[kind]))


def own_weights(states: Iterable[StateInfo]) -> dict[str, float]:
    """Any of these displaces a published reference. The ends' do not, as they anchor nothing."""
    return {
        state.key: state.reference_weight
        for state in states
        if state.reference_weight is not None and state.key not in RESERVED_KEYS
    }
