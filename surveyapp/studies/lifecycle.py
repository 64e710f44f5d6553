"""Opening, pausing, closing and retitling a study."""

from django.utils import timezone

from estimation.errors import InputError
from surveyapp.studies.audit import record
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.readiness import check_design


def open_study(study: Study) -> list[str]:
    """Let respondents in, to its draft samples too. Returns warnings about the design."""
    readiness = check_design(study)
    if readiness.problems:
        raise InputError(f"{study.slug} cannot open. " + " ".join(readiness.problems))
    study.samples.filter(status=Sample.Status.DRAFT).update(status=Sample.Status.OPEN)
    study.status = Study.Status.OPEN
    study.opened_at = study.opened_at or timezone.now()
    study.closed_at = None
    study.save(update_fields=["status", "opened_at", "closed_at"])
    record(study, "Opened the study.")
    return readiness.warnings


def pause_study(study: Study) -> None:
    """Let nobody new start, while those under way finish."""
    if study.status not in (Study.Status.OPEN, Study.Status.PAUSED):
        raise InputError(f"{study.slug} is not open, so it cannot be paused.")
    study.status = Study.Status.PAUSED
    study.save(update_fields=["status"])
    record(study, "Paused the study.")


def close_study(study: Study) -> None:
    """Take no more answers."""
    study.status = Study.Status.CLOSED
    study.closed_at = study.closed_at or timezone.now()
    study.save(update_fields=["status", "closed_at"])
    record(study, "Closed the study.")


def retitle_study(study: Study, title: str) -> None:
    if title != study.title:
        record(study, f"Changed the title from “{study.title}” to “{title}”.")
        study.title = title
        study.save(update_fields=["title"])
