"""The report's sections, in reading order. A new one is a module here and a line below."""

from estimation.report.sections import (
    anchoring,
    framing,
    groups,
    heat_map,
    ladders,
    patterns,
    phe_fit,
    phe_sensitivity,
    reference,
    retest,
    variants,
    weights,
)

SECTIONS = (
    weights.RANKING,
    anchoring.SECTION,
    phe_fit.SECTION,
    phe_sensitivity.SECTION,
    reference.SECTION,
    heat_map.SECTION,
    retest.SECTION,
    framing.SECTION,
    groups.SECTION,
    ladders.SECTION,
    variants.SECTION,
    patterns.POSITION,
    patterns.RESPONDENTS,
    weights.LISTING,
)
