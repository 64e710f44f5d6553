"""A study's newest fits. Without a method, these use the first of its protocol."""

from django.db.models import QuerySet

from surveyapp.results.models import Fit
from surveyapp.studies.models import Study


def latest_fit(study: Study, method: str | None = None) -> Fit | None:
    """The newest good fit. Later ones that are pending or went wrong never displace it."""
    return _fits(study, method).filter(status=Fit.Status.DONE).first()


def latest_attempt(study: Study, method: str | None = None) -> Fit | None:
    """The newest fit of any status."""
    return _fits(study, method).first()


def _fits(study: Study, method: str | None) -> QuerySet[Fit]:
    return study.fits.filter(method=method or study.protocol.analysis.methods[0])
