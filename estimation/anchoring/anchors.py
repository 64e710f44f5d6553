"""Which reference to use, and which of its weights can anchor a curve."""

from difflib import get_close_matches

import numpy as np
import pandas as pd

from estimation.answers.tables import RESERVED_KEYS, Answers, Reference, own_weights
from estimation.arrays import Floats
from estimation.published import DEFAULT_REFERENCE, load_reference
from estimation.remarks import Remarks
from estimation.settings import Settings
from estimation.text import MAX_LISTED, counted, listing

OWN_REFERENCE = "the states' reference_weight column"
NEAR_MATCH = 0.8
MAX_SEARCHED = 40  # keys to seek a near match for: the search is slow, and few are shown


def choose_reference(answers: Answers, settings: Settings, remarks: Remarks) -> Reference:
    """The reference asked for, else the states' own reference weights, else GBD 2013."""
    reference = settings.reference or own_reference(answers) or load_reference(DEFAULT_REFERENCE)
    if settings.reference is None:
        remarks.warn(f"No reference was chosen, so {reference.name} is used.")
    return reference


def find_anchors(reference: Reference, states: pd.Index, remarks: Remarks) -> Floats:
    """Each state's reference weight, or NaN where it has none that has a logit."""
    given = reference.table["weight"].dropna()
    weights = given.reindex(states).to_numpy(dtype=float, copy=True)
    ends = states.isin(RESERVED_KEYS)
    weights[ends] = np.nan  # 0 and 1 by definition, so no reference need list them
    _report_unmatched(
        reference.name,
        spare=sorted(set(given.index) - set(states)),
        lacking=states[np.isnan(weights) & ~ends].tolist(),
        none_match=bool(np.isnan(weights).all()),
        remarks=remarks,
    )
    extreme = (weights <= 0) | (weights >= 1)
    remarks.note(extreme, "Not an anchor: a reference weight of 0 or 1 has no logit.")
    remarks.warn("A reference weight of 0 or 1 has no logit, so these are not anchors", extreme)
    weights[extreme] = np.nan
    return weights


def own_reference(answers: Answers) -> Reference | None:
    weights = own_weights(answers.states)
    if not weights:
        return None
    table = pd.DataFrame({"weight": pd.Series(weights), "lower": np.nan, "upper": np.nan})
    return Reference(OWN_REFERENCE, table)


def _report_unmatched(
    name: str, spare: list[str], lacking: list[str], none_match: bool, remarks: Remarks
) -> None:
    # A reference may well hold more states than a study. Only keys left over on both sides
    # can be a misspelling.
    if not spare or not lacking:
        return
    by_spelling = {key.casefold(): key for key in spare}
    suggestions: list[str] = []
    for state in lacking[:MAX_SEARCHED]:
        for match in get_close_matches(state.casefold(), by_spelling, n=1, cutoff=NEAR_MATCH):
            suggestions.append(f"{state} (the reference has {by_spelling[match]})")
        if len(suggestions) == MAX_LISTED:
            break
    if none_match:
        text = f"No key in {name} matches a state. Its keys are {listing(spare)}."
    else:
        text = (
            f"{name} has no weight for {counted(len(lacking), 'state')} ({listing(lacking)}), "
            f"and has {counted(len(spare), 'key')} matching no state ({listing(spare)})."
        )
    remarks.warn(f"{text} Near matches: {', '.join(suggestions)}." if suggestions else text)
