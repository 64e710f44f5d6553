"""Interviewer-led surveys. A signed pass takes the device from the dashboard to the consent page.

Nobody is stored until that page is answered, and from there on no page needs the sign-in.
"""

from datetime import timedelta
from itertools import chain, count

from django.contrib.auth.models import User
from django.core import signing
from django.db import transaction
from django.db.models import QuerySet

from estimation.errors import InputError
from surveyapp.fieldwork.entry import Arrival
from surveyapp.fieldwork.models import UNFINISHED, Interviewer, Respondent
from surveyapp.fieldwork.places import is_full
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.roles import INTERVIEWERS, has_role

PASS_LIFE = timedelta(hours=12)
_SALT = "interview"


def issue_pass(sample: Sample, user: User, language: str, ticket: str) -> str:
    """Passes issued for one ticket all lead to one respondent, so a double click is harmless."""
    study = sample.study
    if not study.protocol.interviewer_led:
        raise InputError("This study is not led by interviewers.")
    if study.status != Study.Status.OPEN or sample.status != Sample.Status.OPEN:
        raise InputError(f"{sample.name} is not open, so no interview can start.")
    if is_full(sample):
        raise InputError(f"{sample.name} has reached its target.")
    if language not in sample.recruitment.languages:
        names = languages_of(study)
        offered = ", ".join(names[code].name for code in sample.recruitment.languages)
        raise InputError(f"{sample.name} is asked in {offered} only.")
    return signing.dumps([sample.pk, _interviewer(study, user).pk, ticket], salt=_SALT)


def read_pass(slug: str, signed: str) -> Arrival | None:
    """None if it is damaged or old, or if its interviewer has since lost the role."""
    try:
        sample_id, interviewer_id, ticket = signing.loads(signed, salt=_SALT, max_age=PASS_LIFE)
    except signing.BadSignature:
        return None
    sample = Sample.objects.select_related("study").filter(pk=sample_id, study__slug=slug).first()
    interviewer = Interviewer.objects.filter(pk=interviewer_id, user__is_active=True).first()
    if not (sample and interviewer and interviewer.user):
        return None
    if not has_role(interviewer.user, sample.study, INTERVIEWERS):
        return None
    return Arrival(sample, ticket=f"{interviewer.pk}/{ticket}", interviewer=interviewer)


def unfinished_interviews(study: Study, user: User) -> QuerySet[Respondent]:
    own = study.respondents.filter(interviewer__user=user, status__in=UNFINISHED)
    return own.select_related("sample").order_by("-last_seen_at")


@transaction.atomic
def _interviewer(study: Study, user: User) -> Interviewer:
    Study.objects.select_for_update(no_key=True).get(pk=study.pk)
    if known := study.interviewers.filter(user=user).first():
        return known
    # A deleted or renamed account's name may since have gone to someone else.
    taken = set(study.interviewers.values_list("name", flat=True))
    names = chain([user.username], (f"{user.username} ({number})" for number in count(2)))
    return study.interviewers.create(user=user, name=next(n for n in names if n not in taken))
