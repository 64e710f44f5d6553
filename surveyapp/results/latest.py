"""A study's newest fits. Without a method, these use the first of its protocol."""

from django.db.models import QuerySet

from surveyapp.results.models import PENDING, Fit
from surveyapp.studies.models import Study


def latest_fit(study: Study, method: str | None = None) -> Fit | None:
    """The newest good fit. Later ones that are pending or went wrong never displace it."""
    return _fits(study, method).filter(status=Fit.Status.DONE).first()


def latest_setback(study: Study, method: str | None = None) -> Fit | None:
    """The newest finished fit, if it gave no result. A pending retry does not hide it."""
    finished = _fits(study, method).exclude(status__in=PENDING).defer("result").first()
    return finished if finished and finished.status != Fit.Status.DONE else None


def _fits(study: Study, method: str | None) -> QuerySet[Fit]:
    return study.fits.filter(method=method or study.protocol.analysis.methods[0])
