"""A coordinator's walk through the survey, which counts toward nothing."""

from datetime import timedelta

from django.utils import timezone

from estimation.errors import InputError
from surveyapp.fieldwork.models import Respondent, Source, new_token
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Sample
from surveyapp.studies.readiness import design_problems

KEPT_FOR = timedelta(days=7)


def start_preview(sample: Sample, version: str, language: str) -> Respondent:
    study = sample.study
    if version not in [version.name for version in study.protocol.versions]:
        raise InputError("Choose one of the study's versions.")
    if language not in languages_of(study):
        raise InputError("Choose one of the study's languages.")
    if problems := design_problems(study):
        raise InputError(" ".join(problems))
    previews = study.respondents.filter(source=Source.PREVIEW)
    previews.filter(started_at__lt=timezone.now() - KEPT_FOR).delete()
    return Respondent.objects.create(
        study=study,
        sample=sample,
        source=Source.PREVIEW,
        token=new_token(),
        version=version,
        language=language,
    )
