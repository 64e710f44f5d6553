"""A state as panellists see it: diagnosis and stage, the disease's other stages, and its profile.

Render a card with `survey/experts/card.html`, and build it while `speaking` its language.
"""

from dataclasses import dataclass

from estimation.dutch import profiles
from surveyapp.studies.languages import current_speech, say
from surveyapp.studies.models import SOURCE_LANGUAGE, State, Wording


@dataclass(frozen=True)
class Group:
    """The patients who share six levels."""

    percent: str  # empty if they are all the patients
    problems: list[tuple[int, str]]  # level and sentence
    unaffected: list[str]  # the dimensions at level 1


@dataclass(frozen=True)
class Card:
    title: str
    description: str  # empty if the title says it all
    other_stages: list[str]
    groups: list[Group]
    weeks: int | None


def state_card(state: State, language: str) -> Card:
    """Names are in English only, so in another language the description is the title."""
    wording = state.wordings.filter(language=language).first()
    description = wording.description if wording else ""
    title = _title(state, description, language)
    parts = profiles.parse(state.profile) if profiles.is_profile(state.profile) else []
    return Card(
        title=title,
        description="" if description.rstrip(".") == title.rstrip(".") else description,
        other_stages=_other_stages(state, language),
        groups=[_group(levels, share) for levels, share in parts],
        weeks=profiles.weeks(state.profile) if parts else None,
    )


def shown_card(state: State) -> Card:
    """In the page's language. Only a preview can lack a translation; it shows the English."""
    card = state_card(state, current_speech().code)
    return card if card.title else state_card(state, SOURCE_LANGUAGE)


def _title(state: State, description: str, language: str) -> str:
    if language.split("-")[0] != SOURCE_LANGUAGE:
        return description
    whole = description.rstrip(".")
    return whole if whole.startswith(f"{state.name} (") else state.name


def _other_stages(state: State, language: str) -> list[str]:
    if not state.series:
        return []
    wordings = Wording.objects.filter(
        language=language,
        state__study=state.study_id,
        state__series=state.series,
        state__retired=False,
    ).select_related("state")
    # A rewording is the same stage as its original.
    stages: dict[int, str] = {}
    for wording in wordings.order_by("state__severity_rank", "state_id"):
        other = wording.state
        title = _title(other, wording.description, language)
        stages.setdefault(other.variant_of_id or other.pk, title)
    stages.pop(state.variant_of_id or state.pk, None)
    return list(stages.values())


def _group(levels: profiles.Levels, share: float) -> Group:
    dimensions = list(zip(levels, _dimensions(), strict=True))
    return Group(
        percent=f"{share * 100:.3g}" if share < 1 else "",
        problems=[(level, words[level - 1]) for level, words in dimensions if level > 1],
        unaffected=[words[0] for level, words in dimensions if level == 1],
    )


def _dimensions() -> list[tuple[str, str, str]]:
    """Each one's name, then its levels 2 and 3. The wording is ours, not EuroQol's."""
    return [
        (say("walking"), say("Finds walking somewhat hard"), say("Cannot get out of bed")),
        (
            say("personal care"),
            say("Finds personal care somewhat hard"),
            say("Depends on others for personal care"),
        ),
        (
            say("daily tasks"),
            say("Finds work and daily tasks somewhat hard"),
            say("Cannot work or do daily tasks"),
        ),
        (
            say("pain"),
            say("Is fairly sore or uncomfortable"),
            say("Is intensely sore or uncomfortable"),
        ),
        (say("mood"), say("Feels fairly worried or low"), say("Feels deeply worried or low")),
        (
            say("thinking"),
            say("Finds thinking and remembering somewhat hard"),
            say("Can barely think clearly or remember"),
        ),
    ]
