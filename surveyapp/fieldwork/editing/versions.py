"""Adding, editing and removing a study's versions, with shares that go on adding up to 1."""

from collections.abc import Mapping
from typing import Any

from estimation.errors import InputError
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.studies.models import Study

Data = dict[str, Any]


def add_version(study: Study, name: str, blocks: list[Data]) -> None:
    """It takes an even share, from the others in proportion."""
    versions = _versions(study)
    versions.append({"name": name, "share": 1 / len(versions), "blocks": blocks})
    change_protocol(study, f"Added the version {name}.", versions=_rescaled(versions))


def change_version(study: Study, old_name: str, name: str, blocks: list[Data]) -> None:
    versions = [
        version | {"name": name, "blocks": blocks} if version["name"] == old_name else version
        for version in _versions(study)
    ]
    change_protocol(study, f"Changed the version {name}.", versions=versions)


def remove_version(study: Study, name: str) -> None:
    others = [version for version in _versions(study) if version["name"] != name]
    if not others:
        raise InputError("A study needs at least one version. Add another before you remove this.")
    change_protocol(study, f"Removed the version {name}.", versions=_rescaled(others))


def change_shares(study: Study, shares: Mapping[str, float]) -> None:
    versions = [version | {"share": shares[version["name"]]} for version in _versions(study)]
    listed = ", ".join(f"{name} {share:.1%}" for name, share in shares.items())
    change_protocol(study, f"Set the versions' shares: {listed}.", versions=_rescaled(versions))


def _versions(study: Study) -> list[Data]:
    return [version.model_dump(mode="json") for version in study.protocol.versions]


def _rescaled(versions: list[Data]) -> list[Data]:
    total = sum(version["share"] for version in versions)
    return [version | {"share": round(version["share"] / total, 12)} for version in versions]
