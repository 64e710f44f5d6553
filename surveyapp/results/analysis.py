"""A study's analysis settings, as a fit records them and as `estimation` takes them."""

from dataclasses import replace
from typing import Any

from django.db.models import Exists

from estimation.anchoring.anchors import OWN_REFERENCE, own_reference
from estimation.answers.tables import Answers, Reference
from estimation.eq5d.value_sets import ValueSet, from_coefficients, shipped_value_set
from estimation.errors import InputError, TooFewAnswers
from estimation.groups import find_groups
from estimation.methods import METHODS
from estimation.published import published_reference
from estimation.settings import BOOTSTRAP, Settings
from estimation.text import counted
from surveyapp.results.models import Fit
from surveyapp.studies.models import Study


def planned(study: Study, method: str) -> dict[str, Any]:
    """The fields of a fit which, if they change, make it out of date."""
    analysis = study.protocol.analysis
    reference, samples = _reference_and_samples(study)
    return {
        "settings": {
            "reference": None if method == "scores" else reference,
            "draws": analysis.draws,
            "include_unfinished": analysis.include_unfinished,
            "by": analysis.by or ("sample" if samples > 1 else None),
            "quality": study.protocol.quality.model_dump(),
            "intervals": analysis.intervals if METHODS[method].monte_carlo else BOOTSTRAP,
            "value_set": analysis.value_set or None,
            "robust": analysis.robust and "pairs" in METHODS[method].kinds,
            "monotone": analysis.monotone and method == "eq5d",
        },
        "seed": analysis.seed,
        "revision": study.revision,
    }


def reference_name(study: Study) -> str:
    return _reference_and_samples(study)[0]


def _reference_and_samples(study: Study) -> tuple[str, int]:
    """In one query, as the scheduler asks on every beat."""
    weighted = Exists(study.weighted_states())
    row = Study.objects.filter(pk=study.pk).annotate(has_own=weighted)
    per_sample = list(row.values_list("has_own", "samples"))
    return OWN_REFERENCE if per_sample[0][0] else study.protocol.analysis.reference, len(per_sample)


def require_enough(method: str, answers: Answers) -> None:
    """Our rule: until pairs outnumber their states, weights would only repeat single answers."""
    pairs = answers.table("pairs")
    if "pairs" not in METHODS[method].kinds or pairs.empty:
        return
    fitted = pairs.loc[~pairs["retest"], ["state_a", "state_b"]]
    states = len({*fitted["state_a"].unique(), *fitted["state_b"].unique()})
    if 0 < len(fitted) <= states:
        raise TooFewAnswers(
            f"Too few answers: {counted(len(fitted), 'paired comparison')} of {states:,} states "
            "so far. A fit needs more comparisons than states."
        )


def estimation_inputs(fit: Fit, answers: Answers) -> tuple[Answers, Settings]:
    """Groups that cannot be formed, as before anybody has answered, cost no pooled weights."""
    by = fit.settings["by"]
    if by:
        try:
            find_groups(answers, by, METHODS[fit.method].kinds[0])
        except InputError as error:
            by = None
            answers = replace(answers, notes=[*answers.notes, f"No groups are compared. {error}"])
    name = fit.settings["reference"]
    reference = _reference(name, answers) if name else None
    draws, intervals = fit.settings["draws"], fit.settings["intervals"]
    value_set, monotone = _value_set(fit.settings["value_set"]), fit.settings["monotone"]
    robust = fit.settings["robust"]
    return answers, Settings(
        fit.method, reference, draws, fit.seed, by, intervals, value_set, monotone, robust
    )


def _value_set(given: str | dict[str, float] | None) -> ValueSet | None:
    if isinstance(given, dict):
        return from_coefficients("the protocol's own coefficients", given)
    return shipped_value_set(given) if given else None


def _reference(name: str, answers: Answers) -> Reference | None:
    return own_reference(answers) if name == OWN_REFERENCE else published_reference(name)
