"""Adding, changing, opening, closing and deleting a study's samples."""

import re
from typing import Any

from django.db import IntegrityError, transaction

from estimation.errors import InputError
from surveyapp.studies.audit import record
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.protocol_files import validated
from surveyapp.studies.readiness import sample_problems
from surveyapp.studies.recruitment import Recruitment

_REHEARSALS = ("simulated", "preview")  # the sources of respondents who are not real


def add_sample(study: Study, slug: str, name: str, recruitment: dict[str, Any]) -> Sample:
    """A draft sample. It opens with the study, or by `open_sample` if that is open already."""
    _check_address(slug)
    try:
        return change_sample(Sample(study=study, slug=slug), name, recruitment)
    except IntegrityError:
        raise InputError(f"The study already has a sample at {slug}.") from None


@transaction.atomic
def change_sample(sample: Sample, name: str, recruitment: dict[str, Any]) -> Sample:
    if not 0 < len(name) <= 200:
        raise InputError("Give the sample a name of up to 200 characters.")
    design = validated(Recruitment, recruitment, f"Sample {name}")
    if unknown := set(design.languages) - set(languages_of(sample.study)):
        raise InputError(f"Add the language {', '.join(sorted(unknown))} to the study first.")
    if problems := design.problems(sample.study.protocol):
        raise InputError(f"Sample {name}: " + " ".join(problems))
    changed = Sample(
        pk=sample.pk,
        study=sample.study,
        slug=sample.slug,
        status=sample.status,
        name=name,
        recruitment_data=design.model_dump(mode="json"),
    )
    if sample.status == Sample.Status.OPEN and sample.study.status == Study.Status.OPEN:
        _require_ready(changed)
    changed.save()
    if sample.pk is None:
        record(sample.study, f"Added the sample {name}.")
    elif parts := _differences(sample, changed):
        record(sample.study, f"Changed the sample {name}: {', '.join(parts)}.")
    return changed


def open_sample(sample: Sample) -> None:
    _require_ready(sample)
    sample.status = Sample.Status.OPEN
    sample.save(update_fields=["status"])
    record(sample.study, f"Opened the sample {sample.name}.")


def close_sample(sample: Sample) -> None:
    """Let nobody new start, while those under way finish."""
    sample.status = Sample.Status.CLOSED
    sample.save(update_fields=["status"])
    record(sample.study, f"Closed the sample {sample.name}.")


def move_sample(sample: Sample, slug: str) -> None:
    """Change its address, which also names it in exports."""
    _check_address(slug)
    if has_real_people(sample):
        raise InputError("People have come to this sample, so its address is fixed.")
    try:
        with transaction.atomic():
            Sample.objects.filter(pk=sample.pk).update(slug=slug)
    except IntegrityError:
        raise InputError(f"The study already has a sample at {slug}.") from None
    record(sample.study, f"Moved the sample {sample.name} from {sample.slug} to {slug}.")
    sample.slug = slug


@transaction.atomic
def delete_sample(sample: Sample) -> None:
    """Its previews, simulated respondents and unused invitations go with it."""
    study = Study.objects.select_for_update(no_key=True).get(pk=sample.study_id)
    if reason := why_kept(sample):
        raise InputError(reason)
    deleted, _ = sample.respondents.filter(source__in=_REHEARSALS).delete()
    sample.delete()
    record(study, f"Deleted the sample {sample.name}.")
    if deleted:
        study.revise()


def why_kept(sample: Sample) -> str:
    """Why the sample cannot be deleted, if it cannot."""
    if has_real_people(sample):
        return "People have come to this sample, so it cannot be deleted. Close it instead."
    if sample.study.samples.count() == 1:
        return "A study needs at least one sample. Add another before you delete this one."
    return ""


def has_real_people(sample: Sample) -> bool:
    return sample.respondents.exclude(source__in=_REHEARSALS).exists()


def _differences(old: Sample, new: Sample) -> list[str]:
    """Which settings differ. Their values are left out, since a panel's include its key."""
    before, after = ({"name": s.name} | s.recruitment.model_dump() for s in (old, new))
    return [key.replace("_", " ") for key in after if after[key] != before[key]]


def _check_address(slug: str) -> None:
    if not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,49}", slug):
        raise InputError(
            f"{slug!r} cannot be a sample's address. Use up to 50 of a to z, digits and hyphens."
        )


def _require_ready(sample: Sample) -> None:
    if problems := sample_problems(sample):
        raise InputError(" ".join(problems))
