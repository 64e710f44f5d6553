"""Giving a respondent a version and questions, and taking them back from a drop-out."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import cast

from django.db import transaction
from django.utils import timezone

from surveyapp.fieldwork.dealer import Dealer, add_holds
from surveyapp.fieldwork.models import Ledger, Respondent, Status
from surveyapp.fieldwork.questions.base import Item, Question
from surveyapp.fieldwork.turns import advance
from surveyapp.studies.models import Sample
from surveyapp.studies.protocol import Protocol


def questions_of(protocol: Protocol, version: str) -> list[Question]:
    return cast(list[Question], protocol.version(version).blocks)


def deal(protocol: Protocol, dealer: Dealer) -> tuple[str, list[Item]]:
    """A newcomer's version and all of its questions."""
    version = dealer.take_by_share("version", {v.name: v.share for v in protocol.versions})
    items = []
    for index, question in enumerate(questions_of(protocol, version)):
        for item in question.deal(dealer):
            item.block = index
            items.append(item)
    return version, items


@contextmanager
def open_ledger(sample: Sample, source: str) -> Iterator[Ledger]:
    """The sample's counts, up to date, locked against other arrivals and saved on exit.

    SQLite ignores the row lock; there, every transaction takes the write lock as it begins.
    """
    with transaction.atomic():
        ledger, _ = Ledger.objects.select_for_update().get_or_create(sample=sample, source=source)
        _release_lapsed(ledger, sample.study.protocol)
        yield ledger
        ledger.save(update_fields=["counts"])


def release(respondent: Respondent, status: str) -> None:
    """End someone's part, and give back whatever they hold."""
    with open_ledger(respondent.sample, respondent.source) as ledger:
        respondent.refresh_from_db(from_queryset=Respondent.objects.select_for_update())
        if respondent.status in (Status.ACTIVE, Status.COMPLETED):
            add_holds(ledger.counts, respondent.holds, -1)
        advance(respondent, status=status)


def _release_lapsed(ledger: Ledger, protocol: Protocol) -> None:
    # The row locks make a late answer either win, and keep its place, or find itself lapsed.
    silent = Respondent.objects.select_for_update().filter(
        sample_id=ledger.sample_id,
        source=ledger.source,
        status=Status.ACTIVE,
        last_seen_at__lt=timezone.now() - timedelta(minutes=protocol.timeout_minutes),
    )
    for pk, holds in silent.values_list("pk", "holds"):
        add_holds(ledger.counts, holds, -1)
        Respondent.objects.filter(pk=pk).update(status=Status.LAPSED)
