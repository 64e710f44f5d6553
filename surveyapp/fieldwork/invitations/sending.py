"""Sending what is marked. Any number of processes may do so at once."""

import logging
import re
import time
from contextlib import suppress
from datetime import timedelta
from email.utils import make_msgid, parseaddr
from smtplib import SMTPDataError, SMTPRecipientsRefused, SMTPResponseException

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.db.models import Q, QuerySet
from django.utils import timezone

from surveyapp.fieldwork.invitations.inviting import link, reachable, reason_to_hold
from surveyapp.fieldwork.invitations.message import compose
from surveyapp.fieldwork.models import Mail
from surveyapp.studies.languages import speaking
from surveyapp.studies.models import Sample

logger = logging.getLogger(__name__)

ROUND_SECONDS = 20  # then the worker is free for fits again
RETRY_AFTER = timedelta(minutes=2)
_NOT_THE_ADDRESS = (421, 530)  # the server is closing, or wants us to sign in


def send_due() -> None:
    if not settings.EMAIL_HOST:
        return
    waiting = Sample.objects.filter(pk__in=_due().values("invitation__sample"))
    samples = [sample for sample in waiting.select_related("study") if not reason_to_hold(sample)]
    if not samples:
        return
    due = _due().filter(invitation__sample__in=samples)
    deadline = time.monotonic() + ROUND_SECONDS
    server = EmailBackend()
    try:
        server.open()
        for pk in list(due.values_list("pk", flat=True)):
            if time.monotonic() > deadline:
                break
            _send(pk, server)
    except (OSError, UnicodeError) as error:  # SMTP's errors are OSErrors too
        problem = f"The mail server cannot be used: {_explain(error)}"
        logger.warning("%s", problem)
        due.update(problem=problem, tried_at=timezone.now())
    finally:
        with suppress(OSError):
            server.close()


def _due() -> QuerySet[Mail]:
    rested = Q(tried_at=None) | Q(tried_at__lt=timezone.now() - RETRY_AFTER)
    return Mail.objects.filter(rested, status=Mail.Status.WAITING)


def _send(pk: int, server: EmailBackend) -> None:
    mail = _due().select_related("invitation__sample__study").filter(pk=pk).first()
    if mail is None or reason_to_hold(mail.invitation.sample):
        return
    # Of several senders, only one can make this change.
    if not _due().filter(pk=pk).update(status=Mail.Status.SENDING, tried_at=timezone.now()):
        return
    record = Mail.objects.filter(pk=pk).update
    if not reachable(mail.invitation.sample).filter(pk=mail.invitation_id).exists():
        record(status=Mail.Status.NEEDLESS, problem="")
        return
    try:
        server.send_messages([_message(mail)])
    except (SMTPRecipientsRefused, SMTPDataError) as error:
        code = _reply(error)[0]
        if code in _NOT_THE_ADDRESS:
            record(status=Mail.Status.WAITING, tried_at=None)
            raise
        status = Mail.Status.REFUSED if code >= 500 else Mail.Status.WAITING
        record(status=status, problem=f"The mail server replied: {_explain(error)}")
    except OSError:
        record(status=Mail.Status.WAITING, tried_at=None)
        raise
    except ValueError:
        record(status=Mail.Status.REFUSED, problem="The address cannot be written in an email.")
    else:
        record(status=Mail.Status.SENT, problem="")


def _message(mail: Mail) -> EmailMessage:
    invitation, sample = mail.invitation, mail.invitation.sample
    offered = sample.recruitment.languages
    language = invitation.language if invitation.language in offered else offered[0]
    with speaking(sample.study, language):
        address = link(mail.site, sample.study, invitation.token)
        subject, body = compose(address, reminder=mail.kind == Mail.Kind.REMINDER)
    domain = parseaddr(settings.DEFAULT_FROM_EMAIL)[1].rpartition("@")[2]
    headers = {
        "Content-Language": language,
        "Auto-Submitted": "auto-generated",
        "Message-ID": make_msgid(domain=domain),
    }
    return EmailMessage(subject, body, to=[invitation.email], headers=headers)


def _reply(error: SMTPRecipientsRefused | SMTPResponseException) -> tuple[int, bytes | str]:
    if isinstance(error, SMTPRecipientsRefused):
        return next(iter(error.recipients.values()))
    return error.smtp_code, error.smtp_error


def _explain(error: Exception) -> str:
    text = str(error)
    if isinstance(error, SMTPRecipientsRefused | SMTPResponseException):
        code, words = _reply(error)
        text = f"{code} {words.decode(errors='replace') if isinstance(words, bytes) else words}"
    # Servers quote the address, which must not outlive a withdrawal.
    return re.sub(r"\S+@\S+", "(address)", " ".join(text[:300].split()))
