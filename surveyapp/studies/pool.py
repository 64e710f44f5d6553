"""The states that a study can ask about, reduced to what allocation needs."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from estimation.answers.tables import RESERVED_KEYS


class PoolState(NamedTuple):
    id: int
    key: str
    family: int  # shared by a state and its rewordings
    framings: str
    phe: bool


@dataclass(frozen=True)
class Pool:
    states: tuple[PoolState, ...]

    def framed(self, framing: str) -> list[PoolState]:
        return self._by_framing[framing]

    def reserved(self, key: str) -> PoolState:
        """`full-health` or `dead`, for a block that `needs` it. No other list holds them."""
        return {state.key: state for state in self.states}[key]

    @cached_property
    def phe(self) -> list[PoolState]:
        return [state for state in self.framed("chronic") if state.phe]

    @cached_property
    def _by_framing(self) -> dict[str, list[PoolState]]:
        ordinary = [state for state in self.states if state.key not in RESERVED_KEYS]
        return {
            framing: [state for state in ordinary if state.framings in (framing, "both")]
            for framing in ("chronic", "temporary")
        }
