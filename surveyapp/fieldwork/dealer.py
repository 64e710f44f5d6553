"""Least-allocated drawing, with no database in sight."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from random import Random

from estimation.pairs.adaptive import AdaptivePairs
from surveyapp.studies.pool import Pool, PoolState

Counts = dict[str, dict[str, int]]
Holds = dict[str, list[str]]
Adapt = Callable[[Sequence[PoolState]], AdaptivePairs | None]  # None until there is a fit


def add_holds(counts: Counts, holds: Holds, times: int) -> None:
    for group, keys in holds.items():
        tally = counts.setdefault(group, {})
        for key in keys:
            tally[key] = tally.get(key, 0) + times


@dataclass
class Dealer:
    """Draws one respondent's questions, and keeps the counts and their share of them."""

    pool: Pool
    counts: Counts
    rng: Random
    adapt: Adapt | None = None
    holds: Holds = field(default_factory=dict)
    met: set[frozenset[int]] = field(default_factory=set)  # families already paired

    def tally(self, group: str) -> dict[str, int]:
        return self.counts.setdefault(group, {})

    def take(self, group: str, key: object) -> None:
        tally, name = self.tally(group), str(key)
        tally[name] = tally.get(name, 0) + 1
        self.holds.setdefault(group, []).append(name)

    def take_by_share(self, group: str, shares: Mapping[str, float]) -> str:
        """The option that is furthest below its target share."""
        tally = self.tally(group)
        total = (sum(tally.get(name, 0) for name in shares) + 1) / sum(shares.values())
        # Rounding lets equal shortfalls tie, so that chance decides and not float error.
        name = min(
            shares,
            key=lambda name: (
                round(tally.get(name, 0) - shares[name] * total, 6),
                self.rng.random(),
            ),
        )
        self.take(group, name)
        return name

    def ranked(self, group: str, states: Sequence[PoolState]) -> list[PoolState]:
        """Least allocated first, with ties in random order."""
        count, chance = self.tally(group).get, self.rng.random
        return sorted(states, key=lambda state: count(str(state.id), 0) + chance())

    def take_states(self, group: str, states: Sequence[PoolState], count: int) -> list[PoolState]:
        """The least-allocated states, no two of one family, in random order."""
        chosen: dict[int, PoolState] = {}
        for state in self.ranked(group, states):
            if len(chosen) < count and state.family not in chosen:
                chosen[state.family] = state
                self.take(group, state.id)
        return self.rng.sample(list(chosen.values()), len(chosen))


def count_families(states: Sequence[PoolState]) -> int:
    return len({state.family for state in states})


def state_tallies(counts: Counts) -> list[dict[str, int]]:
    """Versions and bids are left out: their names may look like a state's number."""
    return [own for group, own in counts.items() if group.split("/")[0] not in ("version", "bid")]
