"""The states that a study can ask about, reduced to what allocation needs."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

from estimation.answers.tables import RESERVED_KEYS
from estimation.published import DEFAULT_REFERENCE, published_reference


class PoolState(NamedTuple):
    id: int
    key: str
    family: int  # shared by a state and its rewordings
    framings: str
    phe: bool
    reference_weight: float | None = None
    variant_of: str | None = None  # its original's key

    def is_among(self, keys: Collection[str]) -> bool:
        """A protocol names a state by its first key, which outlives any rewording."""
        return self.key in keys or self.variant_of in keys


@dataclass(frozen=True)
class Pool:
    states: tuple[PoolState, ...]
    reference: str = DEFAULT_REFERENCE  # for states that bring no weights of their own

    def framed(self, framing: str) -> list[PoolState]:
        return self._by_framing[framing]

    def reserved(self, key: str) -> PoolState:
        """`full-health` or `dead`, for a block that `needs` it. No other list holds them."""
        return {state.key: state for state in self.states}[key]

    @cached_property
    def phe(self) -> list[PoolState]:
        return [state for state in self.framed("chronic") if state.phe]

    @cached_property
    def ordinary(self) -> list[PoolState]:
        return [state for state in self.states if state.key not in RESERVED_KEYS]

    @cached_property
    def weights(self) -> dict[int, float]:
        """By id: the states' own reference weights if they bring any, else the published ones."""
        own = {s.id: s.reference_weight for s in self.ordinary if s.reference_weight is not None}
        published = _published_weights(self.reference)
        return own or {s.id: published[s.key] for s in self.ordinary if s.key in published}

    @cached_property
    def _by_framing(self) -> dict[str, list[PoolState]]:
        return {
            framing: [state for state in self.ordinary if state.framings in (framing, "both")]
            for framing in ("chronic", "temporary")
        }


@cache
def _published_weights(name: str) -> dict[str, float]:
    return dict(published_reference(name).table["weight"])
