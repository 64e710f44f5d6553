"""Maertens de Noordhout 2017: a loess of logit(reference weight) on mean EQ-5D utility."""

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from estimation.anchoring.anchors import choose_reference, find_anchors
from estimation.arrays import Floats
from estimation.eq5d.curve import fit_mapping
from estimation.eq5d.order import order_effect
from estimation.eq5d.review import review_mapping
from estimation.eq5d.scoring import Scored
from estimation.eq5d.statistics import compare_utilities, describe_utilities
from estimation.eq5d.value_sets import DEFAULT_VALUE_SET, ValueSet, shipped_value_set
from estimation.errors import FitFailed
from estimation.method import Fit, Method
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings

ENOUGH_ANSWERS = 100


def fit(sample: Sample, settings: Settings, remarks: Remarks) -> Fit:
    value_set = _choose_value_set(settings, remarks)
    scored = Scored.of(sample, value_set)
    means, answers, respondents = scored.means(), scored.answers(), scored.respondents()
    remarks.note(answers == 0, "No weight: nobody answered on this state.")
    remarks.warn(
        f"These states have under {ENOUGH_ANSWERS} answers, so their mean utilities are rough",
        (answers > 0) & (answers < ENOUGH_ANSWERS),
    )
    reference = choose_reference(sample.answers, settings, remarks)
    known = logit(find_anchors(reference, sample.states, remarks))
    checks = {
        "eq5d_utilities": describe_utilities(scored, value_set),
        "eq5d_agreement": compare_utilities(
            pd.Series(means, sample.states), reference.table["weight"], reference.name
        ),
        "eq5d_order": order_effect(scored),
    }
    found: dict[str, object] = {key: check for key, check in checks.items() if check}
    for check in checks.values():
        if check and check.concern:
            remarks.warn(f"{check.title}: {check.meaning}")
    try:
        curve = fit_mapping(means, known, settings.monotone)
    except FitFailed as reason:
        remarks.note(answers > 0, f"No weight: {reason}.")
        remarks.warn(
            f"There are utilities but no weights, because {reason}. Add states that have a weight "
            f"in {reference.name}, or apply the published curve with `healthweights map`."
        )
        unmapped = {"weight": np.full_like(means, np.nan), "utility": means}
        return Fit(unmapped, answers, respondents, None, diagnostics=found)

    def refit(counts: Floats) -> Floats:
        redrawn = scored.means(counts)
        return expit(fit_mapping(redrawn, known, settings.monotone, curve.straight)(redrawn))

    found["eq5d_mapping"] = review_mapping(
        curve, sample.states, means, known, reference.name, settings.monotone, remarks
    )
    columns = {"weight": expit(curve(means)), "utility": means}
    return Fit(columns, answers, respondents, refit, diagnostics=found)


def _choose_value_set(settings: Settings, remarks: Remarks) -> ValueSet:
    if settings.value_set is None:
        remarks.warn(f"No value set was chosen, so {DEFAULT_VALUE_SET} is used.")
        return shipped_value_set(DEFAULT_VALUE_SET)
    for note in settings.value_set.notes:
        remarks.warn(note)
    return settings.value_set


METHOD = Method(
    "eq5d", "EQ-5D utilities mapped to reference weights", ("eq5d",), fit, uses_reference=True
)
