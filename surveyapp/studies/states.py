"""Moving states between their file form and the database."""

from collections.abc import Mapping, Sequence

from estimation.answers.tables import RESERVED_KEYS, StateInfo, own_weights
from estimation.errors import InputError
from estimation.published import published_reference
from surveyapp.studies.endpoints import ENDPOINTS
from surveyapp.studies.models import State, Study, Wording
from surveyapp.studies.profiles import descriptions_of


def store_states(study: Study, states: Sequence[StateInfo], catalogue: str = "") -> None:
    """Add states to a study. Call it inside a transaction."""
    phe_keys = choose_phe_keys(study, states)
    rows = State.objects.bulk_create(
        State(
            study=study,
            key=state.key,
            name=state.name,
            category=state.category,
            series=state.series,
            severity_rank=state.severity_rank,
            framings=state.framings,
            phe=state.key in phe_keys,
            reference_weight=state.reference_weight,
            profile=state.profile,
            catalogue=catalogue,
        )
        for state in states
    )
    by_key = {row.key: row for row in rows}
    Wording.objects.bulk_create(
        Wording(state=by_key[state.key], language=language, description=description)
        for state in states
        for language, description in descriptions_of(state).items()
        if description
    )
    parents = {state.key: state.variant_of for state in states if state.variant_of}
    earlier = {row.key.casefold(): row for row in study.states.all()} if parents else {}
    for key in parents:
        name = _original(key, parents)
        original = by_key.get(name) or earlier[name.casefold()]
        by_key[key].variant_of = original.variant_of or original
    State.objects.bulk_update([by_key[key] for key in parents], ["variant_of"])


def add_needed_states(study: Study) -> None:
    """Give the study the reserved states that its protocol shows. Its own wording stands."""
    needed = study.protocol.needs()
    present = study.states.filter(key__in=needed)
    present.update(retired=False)
    lacking = needed - {state.key for state in present}
    store_states(study, [state for key, state in ENDPOINTS.items() if key in lacking])


def state_infos(study: Study) -> tuple[StateInfo, ...]:
    states = study.states.select_related("variant_of").prefetch_related("wordings")
    return tuple(
        StateInfo(
            key=state.key,
            name=state.name,
            descriptions={row.language: row.description for row in state.wordings.all()},
            category=state.category,
            series=state.series,
            severity_rank=state.severity_rank,
            framings=state.framings,
            phe=state.phe,
            variant_of=state.variant_of.key if state.variant_of else "",
            reference_weight=state.reference_weight,
            profile=state.profile,
        )
        for state in states
    )


def known_weights(study: Study, states: Sequence[StateInfo]) -> dict[str, float]:
    """The states' own reference weights if they bring any, else the protocol's published ones."""
    if own := own_weights(states):
        return own
    published = published_reference(study.protocol.analysis.reference).table["weight"]
    return {state.key: float(published[state.key]) for state in states if state.key in published}


def store_weights(study: Study, weights: Mapping[str, float]) -> int:
    """Make these the states' own reference weights. Returns how many states took one."""
    states = [state for state in study.states.all() if state.key in weights]
    for state in states:
        state.reference_weight = weights[state.key]
    return State.objects.bulk_update(states, ["reference_weight"])


def _original(key: str, parents: dict[str, str]) -> str:
    for _ in range(len(parents) + 1):
        if key not in parents:
            return key
        key = parents[key]
    raise InputError(f"variant_of goes in a circle through {key}. Leave it empty for the original.")


def choose_phe_keys(study: Study, states: Sequence[StateInfo]) -> set[str]:
    if any(state.phe is not None for state in states):
        return {state.key for state in states if state.phe}
    weights = known_weights(study, states)
    lifelong = [s.key for s in states if s.framings != "temporary" and s.key not in RESERVED_KEYS]
    wanted = study.protocol.phe_states
    ranked = sorted((key for key in lifelong if key in weights), key=weights.__getitem__)
    picked = _evenly_spaced(ranked, wanted)
    unranked = [key for key in lifelong if key not in weights]
    return {*picked, *_evenly_spaced(unranked, wanted - len(picked))}


def _evenly_spaced(keys: list[str], count: int) -> list[str]:
    if len(keys) <= count:
        return keys
    return [keys[round(i * (len(keys) - 1) / max(count - 1, 1))] for i in range(count)]
