"""Weights depend on wording: once people have seen a description, a change makes a variant."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import count

from estimation.answers.cells import tidy
from estimation.answers.limits import MAX_KEY_LENGTH
from estimation.answers.states import ADVISED_WORDS, MAX_DESCRIPTION_LENGTH
from estimation.answers.tables import RESERVED_KEYS
from estimation.errors import InputError
from estimation.text import some
from surveyapp.fieldwork.dealer import state_tallies
from surveyapp.fieldwork.editing.guards import nobody_dealt, states_met
from surveyapp.fieldwork.models import UNFINISHED, Ledger, Source
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import SOURCE_LANGUAGE, Sample, State, Study, Wording
from surveyapp.studies.readiness import design_problems
from surveyapp.studies.states import known_weights, state_infos, store_weights

MIN_ANCHORS = 2


@dataclass
class Reworded:
    variants: dict[str, State] = field(default_factory=dict)  # by the key that each came from
    warnings: list[str] = field(default_factory=list)


class NeedsConfirmation(InputError):
    def __init__(self, texts: dict[State, str]) -> None:
        super().__init__(f"This would make variants of {some([state.key for state in texts])}.")
        self.texts = texts


def reword_all(
    study: Study,
    language: str,
    texts: Mapping[State, str],
    *,
    keep_old: bool = False,
    confirmed: Collection[str] | None = None,
) -> Reworded:
    """All or nothing. If `confirmed` is given, only states with those keys may get a variant."""
    if language not in languages_of(study):
        raise InputError(f"The study has no language {language}. Add it first.")
    with nobody_dealt(study):
        stored = Wording.objects.filter(state__study=study, language=language)
        old = dict(stored.values_list("state_id", "description"))
        current = study.states.in_bulk()
        changed = {
            current[state.pk]: tidy(text)
            for state, text in texts.items()
            if tidy(text) != tidy(old.get(state.pk, ""))
        }
        if not changed:
            return Reworded()
        frozen = frozen_states(study, language) & old.keys()
        needed = language == SOURCE_LANGUAGE or is_in_use(study, language)
        for state, text in changed.items():
            _check(state, text, state.pk in frozen, needed)
        varied = {state: text for state, text in changed.items() if state.pk in frozen}
        if confirmed is not None and any(state.key not in confirmed for state in varied):
            raise NeedsConfirmation(varied)
        problems = design_problems(study)
        variants = {state.key: _make_variant(state, keep_old) for state in varied}
        for state, text in changed.items():
            _write(variants.get(state.key, state), language, text)
        if broken := [text for text in design_problems(study) if text not in problems]:
            raise InputError(f"{broken[0]} Keep the old wording too, so that it can still be used.")
        study.revise()
        long = [state.key for state, text in changed.items() if len(text.split()) > ADVISED_WORDS]
        warnings = _anchor(study, variants) if variants else []
        if long:
            warnings.append(
                f"Descriptions over {ADVISED_WORDS} words are hard to compare: {some(long)}."
            )
        return Reworded(variants, warnings)


def frozen_states(study: Study, language: str) -> set[int]:
    """Those that a real respondent has answered in this language, or has still to answer."""
    unfinished = study.respondents.filter(
        source=Source.SURVEY, status__in=UNFINISHED, language=language
    )
    # Imported answers may name no language.
    languages = [language, ""] if language == SOURCE_LANGUAGE else [language]
    return states_met(unfinished, study.answers.filter(language__in=languages))


def is_in_use(study: Study, language: str) -> bool:
    """Whether an open sample offers it, or somebody may still come back to it."""
    samples = study.samples.filter(status=Sample.Status.OPEN)
    people = study.respondents.filter(source=Source.SURVEY, status__in=UNFINISHED)
    offered = any(language in sample.recruitment.languages for sample in samples)
    return offered or people.filter(language=language).exists()


def _check(state: State, text: str, frozen: bool, needed: bool) -> None:
    if state.retired:
        raise InputError(f"{state.key} is no longer asked. Reword the variant that replaced it.")
    if not text and (frozen or needed):
        raise InputError(f"The description of {state.key} is in use, so it cannot be emptied.")
    if len(text) > MAX_DESCRIPTION_LENGTH or "\0" in text:
        raise InputError(
            f"The description of {state.key} must be plain text of at most "
            f"{MAX_DESCRIPTION_LENGTH:,} characters."
        )
    if frozen and state.key in RESERVED_KEYS:
        raise InputError(f"{state.key} is an end of the scale, so it cannot have a variant.")


def _write(state: State, language: str, text: str) -> None:
    state.wordings.filter(language=language).delete()
    if text:
        state.wordings.create(language=language, description=text)
    if language == SOURCE_LANGUAGE:
        state.wordings.update(verified=False)
        State.objects.filter(pk=state.pk).update(catalogue="")


def _make_variant(state: State, keep_old: bool) -> State:
    """A copy in every language, so that no open sample lacks its text."""
    original = state.variant_of or state
    taken = set(state.study.states.values_list("key", flat=True))
    keys = (f"{original.key[: MAX_KEY_LENGTH - 6]}_v{number}" for number in count(2))
    variant = State.objects.get(pk=state.pk)
    variant.pk, variant.key = None, next(key for key in keys if key not in taken)
    variant.variant_of, variant.reference_weight = original, None
    variant.save(force_insert=True)
    for wording in Wording.objects.filter(state=state):
        wording.pk, wording.state = None, variant
        wording.save(force_insert=True)
    State.objects.filter(pk=state.pk).update(retired=not keep_old)
    _inherit_counts(state, variant)
    return variant


def _inherit_counts(state: State, variant: State) -> None:
    """Starting from nothing, the variant would be dealt to everyone until it had caught up."""
    for ledger in Ledger.objects.select_for_update().filter(sample__study=state.study_id):
        for tally in state_tallies(ledger.counts):
            if str(state.pk) in tally:
                tally[str(variant.pk)] = tally[str(state.pk)]
        ledger.save(update_fields=["counts"])


def _anchor(study: Study, variants: dict[str, State]) -> list[str]:
    """A reference weight belongs to the old wording, and is lent only to keep the scale."""
    known = known_weights(study, state_infos(study))
    lenders = [key for key in variants if key in known]
    if not lenders:
        return []
    asked = {state.key for state in study.pool().states} - set(RESERVED_KEYS)
    if len(asked & known.keys()) >= MIN_ANCHORS:
        return [
            f"The reference weight stays with the old wording of {some(lenders)}. "
            "The new wording's weight is measured from its own answers."
        ]
    # One weight of the study's own displaces the whole published set, so store them all.
    store_weights(study, known | {variants[key].key: known[key] for key in lenders})
    return [
        f"Fewer than two of the states still asked had a reference weight, so the variants of "
        f"{some(lenders)} have taken the old wording's. This assumes that the rewording has not "
        "changed how severe they seem. The study now keeps its own copy of its reference weights."
    ]
