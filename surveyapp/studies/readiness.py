"""Whether a study can be fielded as designed."""

from dataclasses import dataclass

from surveyapp.studies.models import Study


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
    return Readiness(problems, warnings)
