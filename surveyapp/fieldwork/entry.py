"""Letting a respondent in: consent, then screening and a place."""

import secrets
from random import Random
from typing import Any

from django.utils import timezone
from django.utils.crypto import salted_hmac

from surveyapp.fieldwork.allocation import deal, open_ledger, release
from surveyapp.fieldwork.dealer import Dealer
from surveyapp.fieldwork.models import UNFINISHED, Respondent, Status
from surveyapp.fieldwork.turns import advance
from surveyapp.studies.models import Sample
from surveyapp.studies.protocol import Protocol


def new_ticket() -> str:
    """Goes in the consent form, so that posting that form twice makes one respondent."""
    return secrets.token_urlsafe(16)


def record_consent(sample: Sample, ticket: str, agreed: bool) -> Respondent:
    token = salted_hmac("respondent", f"{sample.pk}/{ticket}", algorithm="sha256").hexdigest()[:32]
    status = Status.STARTED if agreed else Status.NO_CONSENT
    respondent, _ = Respondent.objects.get_or_create(
        token=token, defaults={"study": sample.study, "sample": sample, "status": status}
    )
    # They may have gone Back and changed their mind.
    if agreed and respondent.status == Status.NO_CONSENT:
        advance(respondent, status=Status.LAPSED if respondent.plan else Status.STARTED)
        sample.study.revise()
    elif not agreed and respondent.status in UNFINISHED:
        release(respondent, Status.NO_CONSENT)
        sample.study.revise()
    if respondent.status == Status.STARTED and not sample.study.protocol.asked("before"):
        screen(respondent, {})
    return respondent


def screen(respondent: Respondent, background: dict[str, Any]) -> None:
    """Store the opening background answers, and deal questions to someone who is eligible."""
    study = respondent.study
    if not is_eligible(study.protocol, background):
        advance(
            respondent,
            background=background,
            status=Status.SCREENED_OUT,
            finished_at=timezone.now(),
        )
        return
    pool = study.pool()
    with open_ledger(respondent.sample, respondent.source) as ledger:
        if not advance(respondent, background=background, status=Status.ACTIVE):
            return
        dealer = Dealer(pool, ledger.counts, Random())
        respondent.version, items = deal(study.protocol, dealer)
        respondent.plan = [item.as_json() for item in items]
        respondent.holds = dealer.holds
        respondent.save(update_fields=["version", "plan", "holds"])


def is_eligible(protocol: Protocol, background: dict[str, Any]) -> bool:
    youngest, oldest = protocol.min_age, protocol.max_age
    if youngest is None and oldest is None:
        return True
    age = background.get("age")
    return isinstance(age, int) and age >= (youngest or 0) and (oldest is None or age <= oldest)
