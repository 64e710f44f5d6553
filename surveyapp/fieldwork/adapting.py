"""The table that adaptive pairs are drawn from. A refit stores it, and each process caches it."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache

import numpy as np
from django.utils import timezone

from estimation.arrays import Floats
from estimation.pairs.adaptive import AdaptivePairs
from surveyapp.fieldwork.dealer import Adapt
from surveyapp.fieldwork.models import PairGains, Source
from surveyapp.studies.models import Study
from surveyapp.studies.pool import PoolState


def store_gains(study: Study, simulated: bool, states: list[int], gains: Floats) -> None:
    table = {"made_at": timezone.now(), "states": states, "matrix": gains.astype("<f4").tobytes()}
    study.pair_gains.update_or_create(simulated=simulated, defaults=table)


def adapter(study: Study, source: str) -> Adapt | None:
    """None unless the protocol asks for adaptive pairs."""
    if not study.protocol.adaptive_pairs:
        return None
    own = study.pair_gains.filter(simulated=source == Source.SIMULATED)
    latest = own.values_list("pk", "made_at").first()

    def adapt(states: Sequence[PoolState]) -> AdaptivePairs | None:
        members = tuple((state.id, state.family) for state in states)
        return _drawer(*latest, members) if latest else None

    return adapt


@lru_cache(maxsize=16)
def _drawer(
    pk: int, made_at: datetime, members: tuple[tuple[int, int], ...]
) -> AdaptivePairs | None:
    table = PairGains.objects.filter(pk=pk).first()
    if table is None:
        return None
    size = len(table.states)
    # A state added since the fit gains nothing here, and is asked by the floor and uniform draws.
    gains = np.pad(np.frombuffer(table.matrix, "<f4").reshape(size, size), (0, 1))
    place = {state: number for number, state in enumerate(table.states)}
    places = [place.get(state, size) for state, _ in members]
    return AdaptivePairs(gains[np.ix_(places, places)], [family for _, family in members])
