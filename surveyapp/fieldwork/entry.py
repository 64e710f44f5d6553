"""Letting a respondent in: consent, then screening and a place."""

import hashlib
import secrets
from dataclasses import dataclass, field
from random import Random
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from surveyapp.fieldwork.adapting import adapter
from surveyapp.fieldwork.allocation import deal, open_ledger, release
from surveyapp.fieldwork.dealer import Dealer, add_holds
from surveyapp.fieldwork.models import (
    UNFINISHED,
    Consent,
    Interviewer,
    Invitation,
    Respondent,
    Source,
    Status,
    new_token,
)
from surveyapp.fieldwork.turns import advance
from surveyapp.studies import direct
from surveyapp.studies.models import Sample


@dataclass(frozen=True)
class Arrival:
    """Someone at the consent page, and what tells them from everyone else."""

    sample: Sample
    ticket: str = ""  # by an open link: from the form, so that posting it twice makes one person
    invitation: Invitation | None = None
    panel_values: dict[str, str] = field(default_factory=dict)
    interviewer: Interviewer | None = None

    @property
    def identity(self) -> dict[str, Any]:
        panel = self.sample.recruitment.panel
        if self.invitation:
            return {"invitation": self.invitation}
        if panel and self.panel_values:
            return {"sample": self.sample, "panel_id": self.panel_values[panel.id_parameter]}
        signed = salted_hmac("respondent", f"{self.sample.pk}/{self.ticket}", algorithm="sha256")
        return {"token": signed.hexdigest()[:32]}

    @property
    def people(self) -> QuerySet[Respondent]:
        # Repeating the condition of the index on panel IDs lets SQLite use it.
        everyone = Respondent.objects.all()
        return everyone.exclude(panel_id="") if self.panel_values else everyone

    def known(self) -> Respondent | None:
        if token := self.identity.get("token"):
            return direct.find(Respondent, token=token)
        return self.people.filter(**self.identity).first()


def new_ticket() -> str:
    return secrets.token_urlsafe(16)


def consent_digest(language: str, text: str) -> str:
    return hashlib.sha256(f"{language}/{text}".encode()).hexdigest()


def record_consent(arrival: Arrival, language: str, text: str, agreed: bool) -> Respondent:
    """Store the answer to the consent page, with the very text that it showed."""
    study = arrival.sample.study
    version = {"study": study, "digest": consent_digest(language, text)}
    consent = direct.find(Consent, **version)
    if consent is None:
        consent, _ = Consent.objects.get_or_create({"language": language, "text": text}, **version)
    newcomer = {
        "study": study,
        "sample": arrival.sample,
        "token": new_token(),
        "language": language,
        "consent": consent,
        "interviewer": arrival.interviewer,
        "panel_values": arrival.panel_values,
        "status": Status.STARTED if agreed else Status.NO_CONSENT,
    }
    identity = arrival.identity
    respondent, _ = arrival.people.get_or_create(defaults=newcomer | identity, **identity)
    # They may have gone Back and changed their mind, unless a panel has been told already.
    if agreed and respondent.status == Status.NO_CONSENT and not respondent.panel_id:
        resumed = Status.LAPSED if respondent.plan else Status.STARTED
        advance(respondent, status=resumed, consent=consent, language=language)
        study.revise()
    elif not agreed and respondent.status in UNFINISHED:
        release(respondent, Status.NO_CONSENT)
        study.revise()
    if respondent.status == Status.STARTED and not study.protocol.asked("before"):
        screen(respondent, {})
    return respondent


def screen(respondent: Respondent, background: dict[str, Any]) -> None:
    """Store the opening background answers. If eligible and there is room, reserve a place."""
    study, sample = respondent.study, direct.find(Sample, id=respondent.sample_id)
    assert sample
    respondent.sample, sample.study = sample, study  # or the ledger would fetch it, under its lock
    ended = {"background": background, "finished_at": timezone.now()}
    if not sample.recruitment.admits(study.protocol, background):
        advance(respondent, status=Status.SCREENED_OUT, **ended)
        return
    pool = study.pool()
    if respondent.source == Source.PREVIEW:
        _, items = deal(study.protocol, Dealer(pool, {}, Random()), respondent.version)
        plan = [item.as_json() for item in items]
        advance(respondent, background=background, status=Status.ACTIVE, plan=plan)
        return
    adapt = adapter(study, respondent.source)
    with open_ledger(sample, respondent.source) as ledger:
        if not ledger.has_room(background):
            advance(respondent, status=Status.QUOTA_FULL, **ended)
            return
        dealer = Dealer(pool, ledger.counts, Random(), adapt)
        version, items = deal(study.protocol, dealer)
        dealt = {"version": version, "plan": [i.as_json() for i in items], "holds": dealer.holds}
        if advance(respondent, background=background, status=Status.ACTIVE, **dealt):
            ledger.add(background, holds={})  # the dealer has counted what it dealt
        else:
            add_holds(ledger.counts, dealer.holds, -1)  # the page was posted twice
