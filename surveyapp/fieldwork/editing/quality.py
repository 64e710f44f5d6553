"""Changing which flags exclude, and whether a study asks a check pair."""

from typing import Any

from django.db import transaction

from estimation.errors import InputError
from surveyapp.fieldwork.editing.protocol import change_protocol, dealt_versions
from surveyapp.fieldwork.quality import review
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import Version
from surveyapp.studies.states import known_weights, state_infos

MILD_UP_TO = 0.05
SEVERE_FROM = 0.4
STATES_PER_SIDE = 3


def change_quality(study: Study, exclude: list[str], rushed_seconds: float) -> None:
    before = study.protocol.quality
    flags = ", ".join(exclude).replace("_", " ") or "none"
    summary = f"Set rushing to under {rushed_seconds:g} s. Flags that exclude: {flags}."
    change_protocol(study, summary, quality={"exclude": exclude, "rushed_seconds": rushed_seconds})
    if rushed_seconds != before.rushed_seconds:
        review(study.respondents.all(), study.protocol.quality)


def asks(version: Version, question: str) -> bool:
    return any(block.type == question for block in version.blocks)


def changeable_versions(study: Study) -> list[Version]:
    """Those with pairs that nobody has been given yet."""
    dealt = dealt_versions(study)
    return [v for v in study.protocol.versions if asks(v, "pair") and v.name not in dealt]


@transaction.atomic
def set_check_pair(study: Study, wanted: bool) -> None:
    """Add a check pair to every version that can still change, or drop it from them."""
    study.refresh_from_db(from_queryset=Study.objects.select_for_update(no_key=True))
    names = [v.name for v in changeable_versions(study) if asks(v, "check") != wanted]
    if not names:
        raise InputError(
            "There is no version to change. Once someone has been given a version, its questions "
            "are fixed."
        )
    versions = study.protocol.model_dump(mode="json")["versions"]
    for version in versions:
        if version["name"] in names:
            blocks = version["blocks"] = [b for b in version["blocks"] if b["type"] != "check"]
            if wanted:
                first = [block["type"] for block in blocks].index("pair")
                blocks.insert(first, _check_block(study, blocks[first]["framing"]))
    summary = f"{'Added' if wanted else 'Dropped'} the check pair."
    change_protocol(study, summary, versions=versions)


def _check_block(study: Study, framing: str) -> dict[str, Any]:
    weights = known_weights(study, state_infos(study))
    known = [state.key for state in study.pool().framed(framing) if state.key in weights]
    known.sort(key=weights.__getitem__)
    mild = [key for key in known if weights[key] <= MILD_UP_TO][:STATES_PER_SIDE]
    severe = [key for key in known if weights[key] >= SEVERE_FROM][-STATES_PER_SIDE:]
    if not (mild and severe):
        raise InputError(
            f"A check pair needs one state with a reference weight up to {MILD_UP_TO} and one "
            f"with {SEVERE_FROM} or more, both allowing the {framing} framing. Add such states, "
            "or name your own in a protocol file."
        )
    return {"type": "check", "count": 1, "framing": framing, "mild": mild, "severe": severe}
