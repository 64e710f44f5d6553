"""Whether a study can be fielded as designed."""

from dataclasses import dataclass

from surveyapp.studies.models import Study
from surveyapp.studies.states import known_weights, state_infos


@dataclass(frozen=True)
class Readiness:
    problems: list[str]  # these stop the study from opening
    warnings: list[str]


def check_design(study: Study) -> Readiness:
    pool = study.pool()
    problems, warnings = [], []
    for version in study.protocol.versions:
        for block in version.blocks:
            problems += [f"Version {version.name}: {text}" for text in block.problems(pool)]
            warnings += [f"Version {version.name}: {text}" for text in block.warnings(pool)]
    return Readiness(problems, warnings + _anchor_warnings(study))


def _anchor_warnings(study: Study) -> list[str]:
    from estimation.methods import METHODS

    analysis = study.protocol.analysis
    anchored = [method for method in analysis.methods if METHODS[method].uses_reference]
    if not anchored or len(known_weights(study, state_infos(study))) >= 2:
        return []
    return [
        f"Method {anchored[0]} will give no weights, because fewer than two states have a "
        f"reference weight. Fill in reference_weight, or use the keys of {analysis.reference}."
    ]
