"""Making personal links, and marking which of them are to be emailed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone

from estimation.errors import InputError
from surveyapp.fieldwork.models import UNFINISHED, Invitation, Mail
from surveyapp.fieldwork.places import is_full
from surveyapp.studies.audit import record
from surveyapp.studies.models import Sample, Study

MAX_AT_ONCE = 20_000
UNCONFIRMED_AFTER = timedelta(minutes=10)


@dataclass(frozen=True)
class Invitee:
    email: str
    language: str = ""


def make_links(sample: Sample, count: int) -> None:
    _require_invitations(sample)
    if not 1 <= count <= MAX_AT_ONCE:
        raise InputError(f"Ask for 1 to {MAX_AT_ONCE:,} links at a time.")
    Invitation.objects.bulk_create(Invitation(sample=sample) for _ in range(count))
    record(sample.study, f"Made personal links for {sample.name}: {count:,}.")


@transaction.atomic
def invite(sample: Sample, invitees: Sequence[Invitee]) -> int:
    """Give each new address a link. Returns how many were new."""
    _require_invitations(sample)
    # The lock keeps a form that is sent twice from inviting people twice.
    Sample.objects.select_for_update(no_key=True).get(pk=sample.pk)
    seen = {email.lower() for email in sample.invitations.values_list("email", flat=True)}
    new = []
    for invitee in invitees:
        if invitee.email.lower() not in seen:
            seen.add(invitee.email.lower())
            new.append(Invitation(sample=sample, email=invitee.email, language=invitee.language))
    if new:
        record(sample.study, f"Added addresses to {sample.name}: {len(new):,}.")
    return len(Invitation.objects.bulk_create(new))


def link(site: str, study: Study, token: str) -> str:
    return site.rstrip("/") + reverse("survey:invitation", args=[study.slug, token])


def reachable(sample: Sample) -> QuerySet[Invitation]:
    """Those with an address who have neither finished, declined nor withdrawn."""
    undecided = Q(respondent=None) | Q(respondent__status__in=UNFINISHED)
    return sample.invitations.filter(undecided).exclude(email="")


def unmarked(sample: Sample, kind: str) -> QuerySet[Invitation]:
    """Who would get this kind of message if it were asked for now."""
    people = reachable(sample).exclude(mails__kind=kind)
    if kind == Mail.Kind.REMINDER:
        return people.filter(mails__kind=Mail.Kind.INVITATION, mails__status=Mail.Status.SENT)
    return people


def mark_to_send(sample: Sample, kind: str, site: str) -> int:
    """Leave the messages for the background process. Returns how many there are."""
    _require_invitations(sample)
    if not re.fullmatch(r"https?://\S{1,290}", site):
        raise InputError(f"{site!r} is not a site's address, such as https://survey.example.org.")
    people = unmarked(sample, kind).values_list("pk", flat=True)
    mails = [Mail(invitation_id=pk, kind=kind, site=site) for pk in people]
    Mail.objects.bulk_create(mails, ignore_conflicts=True)
    if mails:
        record(sample.study, f"Asked for {kind}s to be sent in {sample.name}: {len(mails):,}.")
    return len(mails)


def failed(sample: Sample) -> QuerySet[Mail]:
    """Refused messages, and those whose sender stopped before it could record the outcome."""
    abandoned = Q(status=Mail.Status.SENDING, tried_at__lt=timezone.now() - UNCONFIRMED_AFTER)
    return Mail.objects.filter(Q(status=Mail.Status.REFUSED) | abandoned, invitation__sample=sample)


def retry_failed(sample: Sample) -> int:
    count = failed(sample).update(status=Mail.Status.WAITING, problem="", tried_at=None)
    if count:
        record(sample.study, f"Asked for failed messages to be resent in {sample.name}: {count:,}.")
    return count


def reason_to_hold(sample: Sample) -> str:
    """Why a link would lead nowhere just now, or "" if it works."""
    if sample.study.status != Study.Status.OPEN:
        return "the study is not open"
    if sample.status != Sample.Status.OPEN:
        return "the sample is not open"
    if sample.recruitment.entry != "invitation":
        return "the sample does not recruit by invitation"
    return "the sample is full" if is_full(sample) else ""


def _require_invitations(sample: Sample) -> None:
    if sample.recruitment.entry != "invitation":
        raise InputError(f"The sample {sample.name} does not recruit by invitation.")
