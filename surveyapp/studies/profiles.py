"""States that are described from their EQ-5D levels, in the shipped languages."""

from estimation.answers.tables import StateInfo
from estimation.eq5d.profiles import describe, is_profile, paragraph, sentences
from surveyapp.studies.languages import SHIPPED
from surveyapp.studies.texts import shipped_translation


def descriptions_of(state: StateInfo) -> dict[str, str]:
    """Its own descriptions. If the English is that of its levels, the levels fill in the rest."""
    if not is_profile(state.profile) or state.descriptions.get("en") != describe(state.profile):
        return state.descriptions
    described = {}
    for language in SHIPPED:
        parts = [shipped_translation(text, language) for text in sentences(state.profile)]
        if all(parts):
            described[language] = paragraph(map(str, parts))
    return described | state.descriptions
