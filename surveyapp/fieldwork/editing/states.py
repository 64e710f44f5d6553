"""Changing a study's states without corrupting what has been collected.

Each operation does all or nothing, and returns what the user should be told.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from statistics import median_low
from typing import Any

from estimation.answers.limits import MAX_STATES
from estimation.answers.tables import RESERVED_KEYS, StateInfo, own_weights
from estimation.errors import InputError
from estimation.text import counted, some
from surveyapp.fieldwork.dealer import state_tallies
from surveyapp.fieldwork.editing.guards import nobody_dealt, states_met
from surveyapp.fieldwork.editing.wording import reword_all
from surveyapp.fieldwork.models import REAL_SOURCES, UNFINISHED, Ledger, Source
from surveyapp.studies.audit import record
from surveyapp.studies.models import SOURCE_LANGUAGE, State, Study
from surveyapp.studies.pool import Pool
from surveyapp.studies.readiness import check_design, design_problems
from surveyapp.studies.states import (
    add_needed_states,
    known_weights,
    state_infos,
    store_states,
    store_weights,
)


def new_to(study: Study, states: Sequence[StateInfo]) -> list[StateInfo]:
    """Answer files forgive letter case, so keys that differ only in it are one state."""
    taken = {key.casefold() for key in study.states.values_list("key", flat=True)}
    return [state for state in states if state.key.casefold() not in taken]


def has_real_answers(study: Study) -> bool:
    """Or somebody who has been dealt questions, and may answer at any moment."""
    real = study.respondents.filter(source__in=REAL_SOURCES)
    dealt = real.filter(status__in=UNFINISHED).exclude(version="")
    return dealt.exists() or real.filter(answers__isnull=False).exists()


def add_states(study: Study, states: Sequence[StateInfo], catalogue: str = "") -> list[str]:
    """Those that the study already has stay as they are."""
    with _changing(study) as notes:
        new = new_to(study, states)
        if not new:
            raise InputError("There is nothing to add: choose states that the study lacks.")
        if study.states.count() + len(new) > MAX_STATES:
            raise InputError(f"A study can have at most {MAX_STATES:,} states.")
        if study.pool().phe:
            new = [replace(state, phe=bool(state.phe)) for state in new]
        if own_weights(new):
            notes += _keep_published_weights(study)
        store_states(study, new, catalogue)
        record(study, f"Added {_named([state.key for state in new])}.")
    return notes


def replace_states(study: Study, states: Sequence[StateInfo], catalogue: str = "") -> list[str]:
    with _changing(study) as notes:
        if not states:
            raise InputError("Choose at least one state.")
        if has_real_answers(study):
            raise InputError(
                "People have answered or are answering, so the states cannot be replaced. "
                "Add the new ones, and retire those that should no longer be asked."
            )
        notes += _drop_trials(study)
        staying = study.protocol.needs() - {state.key for state in states}
        study.states.exclude(key__in=staying).delete()
        store_states(study, states, catalogue)
        add_needed_states(study)
        record(study, f"Replaced the states with {_named([state.key for state in states])}.")
    return notes


def remove_states(study: Study, keys: Collection[str]) -> list[str]:
    """Delete those that nobody real has met. The rest are retired, and keep their answers."""
    with _changing(study) as notes:
        states = list(study.states.filter(key__in=keys))
        if not states:
            raise InputError("Tick the states to remove.")
        if needed := sorted(study.protocol.needs().intersection(keys)):
            raise InputError(f"The protocol's questions show {some(needed)}, so it must stay.")
        kept = states_met(study.respondents.filter(source=Source.SURVEY), study.answers.all())
        originals = study.states.filter(pk__in=kept) | study.states.exclude(key__in=keys)
        kept.update(filter(None, originals.values_list("variant_of_id", flat=True)))
        if retired := [state.key for state in states if state.pk in kept]:
            study.states.filter(key__in=retired).update(retired=True)
            record(study, f"Retired {_named(retired)}.")
            notes.append(f"Retired, because answers or variants depend on them: {some(retired)}.")
        if deleted := [state.key for state in states if state.pk not in kept]:
            notes += _drop_trials(study)
            study.states.filter(key__in=deleted).delete()
            record(study, f"Removed {_named(deleted)}.")
    return notes


def restore_state(state: State) -> list[str]:
    with _changing(state.study) as notes:
        State.objects.filter(pk=state.pk).update(retired=False)
        record(state.study, f"Brought back the retired state {state.key}.")
    return notes


def edit_state(
    state: State, description: str, *, confirmed: bool = False, **details: Any
) -> list[str]:
    """Raises NeedsConfirmation, unless `confirmed`, if the description would make a variant."""
    study = state.study
    with _changing(study) as notes:
        if state.key in RESERVED_KEYS and details.keys() - {"name"}:
            raise InputError(f"{state.key} is an end of the scale: only its words can change.")
        if details.get("phe", state.phe) and details.get("framings", state.framings) == "temporary":
            raise InputError("Population health questions need a state that can last a lifetime.")
        if "reference_weight" in details:
            notes += _keep_published_weights(study)
        if details:
            State.objects.filter(pk=state.pk).update(**details)
            changes = ", ".join(f"{name.replace('_', ' ')} to {v}" for name, v in details.items())
            record(study, f"Changed the state {state.key}: {changes}.")
        before = state.wordings.filter(language=SOURCE_LANGUAGE).first()
        allowed = [state.key] if confirmed else []
        reworded = reword_all(study, SOURCE_LANGUAGE, {state: description}, confirmed=allowed)
        notes += reworded.warnings
        if variant := reworded.variants.get(state.key):
            record(study, f"Reworded {state.key} as the variant {variant.key}.")
            notes.append(f"The variant {variant.key} is now asked in place of {state.key}.")
        elif str(before) != str(state.wordings.filter(language=SOURCE_LANGUAGE).first()):
            record(study, f"Reworded the state {state.key}.")
        else:
            return notes
        if state.wordings.exclude(language=SOURCE_LANGUAGE).exists():
            notes.append("Its translations still follow the old wording. See the Languages tab.")
    return notes


@contextmanager
def _changing(study: Study) -> Iterator[list[str]]:
    notes: list[str] = []
    with nobody_dealt(study):
        pool, known = study.pool(), _problems(study)
        yield notes
        broken = [text for text in _problems(study) if text not in known]
        if broken and study.status in (Study.Status.OPEN, Study.Status.PAUSED):
            if not design_problems(study):
                broken.append("Pause the study, make the change and translate it, then resume.")
            raise InputError(" ".join(["Respondents would meet this at once:", *broken]))
        notes += [f"To put right before opening: {text}" for text in broken]
        _level_counts(study, pool)
        study.revise()


def _problems(study: Study) -> list[str]:
    if study.status == Study.Status.OPEN:
        return check_design(study, live=True).problems
    return design_problems(study)


def _level_counts(study: Study, before: Pool) -> None:
    """Starting from nothing, a newcomer would be dealt to everyone until it had caught up."""
    old = {(state.id, state.framings, state.phe) for state in before.ordinary}
    now = study.pool().ordinary
    settled = [state for state in now if (state.id, state.framings, state.phe) in old]
    newcomers = [state for state in now if (state.id, state.framings, state.phe) not in old]
    for ledger in Ledger.objects.select_for_update().filter(sample__study=study):
        for state in newcomers:
            alike = [s for s in settled if s.framings in (state.framings, "both")] or settled
            peers = [s for s in alike if s.phe == state.phe] or alike
            for tally in state_tallies(ledger.counts) if peers else ():
                level = median_low(tally.get(str(peer.id), 0) for peer in peers)
                if level > tally.get(str(state.id), 0):
                    tally[str(state.id)] = level
        ledger.save(update_fields=["counts"])


def _drop_trials(study: Study) -> list[str]:
    trials = study.respondents.exclude(source__in=REAL_SOURCES)
    count = trials.count()
    trials.only("pk").delete()
    Ledger.objects.filter(sample__study=study).exclude(source__in=REAL_SOURCES).delete()
    if not count:
        return []
    note = f"Dropped {counted(count, 'simulated or preview respondent')}, made for the old states."
    record(study, note)
    return [note]


def _keep_published_weights(study: Study) -> list[str]:
    """One weight of the study's own displaces the whole published set, so store them all."""
    if study.weighted_states().exists():
        return []
    stored = store_weights(study, known_weights(study, state_infos(study)))
    note = (
        "The other states keep their published reference weights, as the study's own copy. "
        "Yours must be on the same scale."
    )
    return [note] if stored else []


def _named(keys: list[str]) -> str:
    return f"{counted(len(keys), 'state')} ({some(keys)})"
