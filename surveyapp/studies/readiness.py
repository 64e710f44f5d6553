"""Whether a study can be fielded as designed."""

from dataclasses import dataclass
from textwrap import shorten

from estimation.text import counted
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.states import known_weights, state_infos
from surveyapp.studies.texts import missing_text


@dataclass(frozen=True)
class Readiness:
    problems: list[str]  # these stop the study from opening
    warnings: list[str]


def check_design(study: Study, live: bool = False) -> Readiness:
    """Of the samples that opening the study would field; with `live`, only those open now."""
    parts = readiness_by_part(study, live).values()
    return Readiness(
        [text for part in parts for text in part.problems],
        [text for part in parts for text in part.warnings],
    )


def readiness_by_part(study: Study, live: bool = False) -> dict[str, Readiness]:
    fielded = [Sample.Status.OPEN] if live else [Sample.Status.OPEN, Sample.Status.DRAFT]
    samples, pool = study.samples.filter(status__in=fielded), study.pool()
    short_of_design = [
        f"Version {version.name}: {text}"
        for version in study.protocol.versions
        for block in version.blocks
        for text in block.warnings(pool)
    ]
    return {
        "versions": Readiness(design_problems(study), short_of_design),
        "samples": Readiness([text for each in samples for text in sample_problems(each)], []),
        "analysis": Readiness(
            [], _anchor_warnings(study) + _unasked_warnings(study) + adaptive_warnings(study)
        ),
    }


def design_problems(study: Study) -> list[str]:
    pool = study.pool()
    lacking = study.protocol.needs() - {state.key for state in pool.states}
    if lacking:
        return [f"The questions need the state {key}, which is retired." for key in sorted(lacking)]
    return [
        f"Version {version.name}: {text}"
        for version in study.protocol.versions
        for block in version.blocks
        for text in block.problems(pool)
    ]


def sample_problems(sample: Sample) -> list[str]:
    problems = sample.recruitment.problems(sample.study.protocol)
    languages = languages_of(sample.study)
    for code in sample.recruitment.languages:
        if missing := missing_text(sample.study, code):
            lacks = [
                f"{counted(len(texts), noun)} (such as “{shorten(texts[0], 60)}”)"
                for noun, texts in (("description", missing.states), ("page text", missing.texts))
                if texts
            ]
            problems.append(f"{languages[code].name} lacks {' and '.join(lacks)}.")
    return [f"Sample {sample.name}: {text}" for text in problems]


def adaptive_warnings(study: Study) -> list[str]:
    from estimation.methods import METHODS

    protocol = study.protocol
    fits_pairs = any("pairs" in METHODS[name].kinds for name in protocol.analysis.methods)
    if fits_pairs or not protocol.adaptive_pairs:
        return []
    return [
        "Adaptive pairs are on, but no method uses pairs, so there will be no fit to adapt to. "
        "Add such a method, or turn adaptive pairs off."
    ]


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


def _unasked_warnings(study: Study) -> list[str]:
    from estimation.methods import METHODS

    protocol = study.protocol
    asked = {kind for v in protocol.versions for block in v.blocks for kind in block.gives}
    return [
        f"Method {method.name} needs {needed} answers, which no version asks for. Add such "
        "questions, import such answers, or drop the method."
        for method in (METHODS[name] for name in protocol.analysis.methods)
        for needed in (method.tasks[0] if kind == "ratings" else kind for kind in method.kinds)
        if needed not in asked
    ]
