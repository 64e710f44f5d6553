"""Editing a study's protocol without corrupting what has been collected."""

from typing import Any

from django.db import transaction

from estimation.errors import InputError
from surveyapp.fieldwork.models import Ledger, Source
from surveyapp.studies.audit import record
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.protocol import Protocol
from surveyapp.studies.protocol_files import parse_protocol
from surveyapp.studies.readiness import check_design
from surveyapp.studies.states import add_needed_states

_NAMES = {
    "consent": "the consent text",
    "min_age": "the youngest age",
    "max_age": "the oldest age",
    "timeout_minutes": "the time limit",
    "background": "the background questions",
}


def change_protocol(study: Study, summary: str = "", /, **changes: Any) -> None:
    """Replace top-level keys of the protocol, or refuse with the reason and change nothing.

    `summary` goes in the audit log, in place of a list of what changed.
    """
    with transaction.atomic():
        current = Study.objects.select_for_update(no_key=True).get(pk=study.pk)
        old, new = current.protocol, parse_protocol(current.protocol_data | changes)
        _guard_versions(current, old, new)
        _guard_background(current, old, new)
        current.protocol_data = new.model_dump(mode="json")
        current.save(update_fields=["protocol_data"])
        add_needed_states(current)
        _guard_samples(current)
        _drop_rehearsals(current, old, new)
        if new.adaptive_pairs and not old.adaptive_pairs:
            current.revise()  # It takes a refit to say which pairs to ask.
        if changed := [key for key, value in new if value != getattr(old, key)]:
            parts = (_NAMES.get(key, "the " + key.replace("_", " ")) for key in changed)
            record(current, summary or f"Changed {', '.join(parts)}.")
    study.refresh_from_db()


def _drop_rehearsals(study: Study, old: Protocol, new: Protocol) -> None:
    """Previews and simulated people go with the questions that they were given."""
    blocks = {version.name: version.blocks for version in new.versions}
    gone = [version.name for version in old.versions if blocks.get(version.name) != version.blocks]
    if not gone:
        return
    study.respondents.filter(source=Source.PREVIEW).delete()
    Ledger.objects.filter(sample__study=study, source=Source.SIMULATED).delete()
    deleted, _ = study.respondents.filter(source=Source.SIMULATED, version__in=gone).delete()
    if deleted:
        study.revise()


def dealt_versions(study: Study) -> set[str]:
    """The names of those that real people have been given."""
    people = study.respondents.filter(source=Source.SURVEY)
    return set(people.values_list("version", flat=True).distinct())


def _guard_versions(study: Study, old: Protocol, new: Protocol) -> None:
    dealt = dealt_versions(study)
    blocks = {version.name: version.blocks for version in new.versions}
    for version in old.versions:
        if version.name in dealt and blocks.get(version.name) != version.blocks:
            raise InputError(
                f"People have been given version {version.name}, so its name and questions are "
                "fixed. You can change its share, or add another version."
            )


def _guard_background(study: Study, old: Protocol, new: Protocol) -> None:
    people = study.respondents.filter(source=Source.SURVEY)
    now = {question.key: question for question in new.background}
    before = {question.key: question for question in old.background}
    for key in now.keys() | before.keys():
        if now.get(key) == before.get(key) or not people.filter(background__has_key=key).exists():
            continue
        if key not in now or key not in before or now[key].type != before[key].type:
            raise InputError(
                f"People have answered the question {key}, so it cannot be removed or change its "
                "type. You can reword it, or add another question."
            )
        if gone := {o.code for o in before[key].options} - {o.code for o in now[key].options}:
            raise InputError(
                f"People have answered the question {key}, so it must keep its options: "
                f"{', '.join(sorted(gone))}."
            )


def _guard_samples(study: Study) -> None:
    for sample in study.samples.exclude(status=Sample.Status.CLOSED):
        if problems := sample.recruitment.problems(study.protocol):
            raise InputError(f"Sample {sample.name} would stop working: " + " ".join(problems))
    if study.status == Study.Status.OPEN and (problems := check_design(study, live=True).problems):
        raise InputError(
            "Respondents would meet this at once: "
            + " ".join(problems)
            + " Pause the study, make the change and add its translations, then resume."
        )
