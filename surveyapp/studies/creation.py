import re
from collections.abc import Sequence

from django.db import IntegrityError, transaction

from estimation import published
from estimation.answers.tables import StateInfo
from estimation.errors import InputError
from surveyapp.studies.audit import record
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.protocol import Protocol
from surveyapp.studies.states import add_needed_states, store_states


@transaction.atomic
def create_study(
    slug: str, protocol: Protocol, states: Sequence[StateInfo] | None = None, title: str = ""
) -> Study:
    """A draft study, with the protocol's catalogue unless it is given states of its own."""
    study = empty_study(slug, protocol, title)
    recruitment = {} if protocol.entry == "open" else {"entry": protocol.entry}
    study.samples.create(slug=Sample.MAIN, name="Main sample", recruitment_data=recruitment)
    if states is None:
        store_states(study, published.catalogue(protocol.catalogue), protocol.catalogue)
    else:
        store_states(study, states)
    add_needed_states(study)
    record(study, f"Created the study, with the protocol {protocol.title}.")
    return study


def empty_study(slug: str, protocol: Protocol, title: str) -> Study:
    """With no states or samples yet. Call it inside a transaction."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,49}", slug):
        raise InputError(
            f"{slug!r} cannot be a study's address. Use up to 50 letters, digits and hyphens."
        )
    if len(title) > 200:
        raise InputError("The title is longer than 200 characters.")
    try:
        return Study.objects.create(
            slug=slug, title=title or slug, protocol_data=protocol.model_dump(mode="json")
        )
    except IntegrityError:
        raise InputError(f"A study named {slug} already exists. Choose another name.") from None
