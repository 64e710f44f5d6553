"""A study's next wave: the same design, with nobody's answers."""

from collections.abc import Iterable
from typing import Any, TypeVar

from django.contrib.auth.models import User
from django.db import models, transaction

from surveyapp.studies.audit import record
from surveyapp.studies.creation import empty_study
from surveyapp.studies.models import Membership, Sample, State, Study, Wording

Row = TypeVar("Row", bound=models.Model)


@transaction.atomic
def clone_study(source: Study, slug: str, title: str, owner: User) -> Study:
    """A draft with the source's protocol, states, translations, samples and team."""
    study = empty_study(slug, source.protocol, title)
    _copy_states(source, study)
    _copy(source.languages.all(), study_id=study.pk)
    _copy(source.translations.all(), study_id=study.pk)
    _copy_samples(source, study)
    _copy(source.memberships.exclude(user=owner), study_id=study.pk)
    study.memberships.create(user=owner, role=Membership.Role.OWNER)
    record(source, f"Cloned the study as {slug}.")
    record(study, f"Created the study, as a next wave of {source.slug}.")
    return study


def _copy_samples(source: Study, study: Study) -> None:
    samples = list(source.samples.all())
    for sample in samples:
        # A panel's exits are the last wave's, so it must not open before someone has seen to them.
        sample.status = Sample.Status.CLOSED if sample.recruitment.panel else Sample.Status.DRAFT
    _copy(samples, study_id=study.pk)


def _copy_states(source: Study, study: Study) -> None:
    states = list(source.states.all())
    copies = _copy(states, study_id=study.pk)
    ids = {old.pk: new.pk for old, new in zip(states, copies, strict=True)}
    for state in copies:
        if state.variant_of_id:
            State.objects.filter(pk=state.pk).update(variant_of=ids[state.variant_of_id])
    wordings = list(Wording.objects.filter(state__in=states))
    for wording in wordings:
        wording.state_id = ids[wording.state_id]
    _copy(wordings)


def _copy(rows: Iterable[Row], **changes: Any) -> list[Row]:
    copies = [
        type(row)(
            **{field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}
            | {"id": None, **changes}
        )
        for row in rows
    ]
    return type(copies[0])._default_manager.bulk_create(copies) if copies else []
