"""Run every check that the data can bear."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import pandas as pd

from estimation.anchoring.anchors import OWN_REFERENCE, choose_reference, find_anchors
from estimation.answers.tables import RESERVED_KEYS, StateInfo
from estimation.diagnostics.choices import Choices
from estimation.diagnostics.figures import MIN_CORRELATED
from estimation.diagnostics.framing import framing_scores
from estimation.diagnostics.heat_map import heat_map
from estimation.diagnostics.ladders import ladders
from estimation.diagnostics.phe import phe_sensitivity
from estimation.diagnostics.position import position_preference
from estimation.diagnostics.profiles import check_profiles
from estimation.diagnostics.reference import compare_with_reference
from estimation.diagnostics.respondents import respondent_checks
from estimation.diagnostics.results import Diagnostic, PheSensitivity, ReferenceComparison
from estimation.diagnostics.retest import retest
from estimation.diagnostics.severities import Severities
from estimation.diagnostics.variants import variants
from estimation.dutch.checks import check_panel
from estimation.groups import Groups
from estimation.method import Method
from estimation.pairs.scoring import fit_scores
from estimation.published import catalogue, published_reference
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings

_catalogue = cache(catalogue)


def diagnose(
    sample: Sample,
    method: Method,
    settings: Settings,
    weights: pd.DataFrame,
    groups: Groups | None,
    remarks: Remarks,
) -> dict[str, Diagnostic]:
    answers, by_state = sample.answers, weights.set_index("state")
    found: dict[str, Diagnostic | None] = {}
    if "pairs" in method.kinds:
        choices, scores = Choices.of(sample), weights["score"].to_numpy(dtype=float)
        # Robust scores describe the attentive alone, and these checks are of everybody's answers.
        overall = scores
        if settings.robust:
            overall = fit_scores(sample, Remarks(sample.states)).columns["score"]
        found |= {
            "heat_map": heat_map(choices, overall),
            "retest": retest(choices, groups),
            "framing": framing_scores(choices),
            "position": position_preference(choices, overall),
            "respondents": respondent_checks(choices, scores),
        }
        if not answers.table("phe").empty:
            found["phe_sensitivity"] = phe_sensitivity(answers, by_state["score"], settings.by)
    if method.name == "panel":
        if not answers.states and _has_dutch_keys(sample, method):
            remarks.warn(
                "There is no states file, so names and profiles are the catalogue dutch's, "
                "whose keys match."
            )
        found |= check_panel(answers, by_state["weight"], described_states(sample, method), groups)
    severities = Severities(weights)
    has_series = any(state.series for state in answers.states)
    found |= {
        "reference": _against_reference(sample, method, settings, by_state["weight"], remarks),
        "ladders": ladders(severities, answers.states if has_series else _shipped(sample, method)),
        "profiles": check_profiles(by_state["weight"], answers.states, settings.value_set),
        "variants": variants(severities, answers.states),
    }
    return {name: result for name, result in found.items() if result}


def warn_of_concerns(
    diagnostics: Sequence[Diagnostic], method: Method, settings: Settings, remarks: Remarks
) -> None:
    for result in diagnostics:
        if not result.concern:
            continue
        if not isinstance(result, PheSensitivity):
            remarks.warn(f"{result.title}: {result.meaning}")
        elif "phe" not in method.kinds:
            remarks.warn(f"{result.meaning} Method {method.name} does not use them.")
        elif settings.robust and method.name == "phe":
            remarks.warn(f"Taken all together, as by the published method: {result.meaning}")
        elif not any(result.meaning in warning for warning in remarks.warnings):
            remarks.warn(result.verdict)


def described_states(sample: Sample, method: Method) -> tuple[StateInfo, ...]:
    """The states file's states, or else the catalogue's names for the keys that it knows."""
    # Respondents did not see the catalogue's descriptions.
    return sample.answers.states or tuple(
        replace(state, descriptions={})
        for state in _shipped(sample, method)
        if state.key in sample.states
    )


def _shipped(sample: Sample, method: Method) -> tuple[StateInfo, ...]:
    return _catalogue("dutch" if _has_dutch_keys(sample, method) else "starter")


def _has_dutch_keys(sample: Sample, method: Method) -> bool:
    """Most keys must match: a few of a user's own could, as they are numbers such as 1.1."""
    if method.name != "panel":
        return False
    keys = set(sample.states) - set(RESERVED_KEYS)
    return 2 * len(keys & {state.key for state in _catalogue("dutch")}) > len(keys)


def _against_reference(
    sample: Sample, method: Method, settings: Settings, weights: pd.Series, remarks: Remarks
) -> ReferenceComparison | None:
    only_to_compare = settings.reference is not None and not method.uses_reference
    if weights.isna().all():
        if only_to_compare:
            remarks.warn(f"Method {method.name} gave no weights, so the reference has no effect.")
        return None
    reference = choose_reference(sample.answers, settings, Remarks(sample.states))
    chosen = settings.reference is not None or reference.name == OWN_REFERENCE
    if not chosen and _has_dutch_keys(sample, method):
        reference = published_reference("dutch1997")
    comparison = compare_with_reference(weights, reference, not method.uses_reference)
    if only_to_compare:
        # Only the report on unmatched keys is wanted: a weight of 0 or 1 can be compared.
        keys_only = replace(reference, table=reference.table.assign(weight=0.5))
        find_anchors(keys_only, sample.states, remarks)
        if comparison is None:
            remarks.warn(
                f"Fewer than {MIN_CORRELATED} states have a weight both here and in "
                f"{reference.name}, so the two are not compared."
            )
    return comparison
