"""Giving a respondent a place, a version and questions, and taking them back."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, cast

from django.db import connection, transaction

from surveyapp.fieldwork.dealer import Counts, Dealer, Holds, add_holds
from surveyapp.fieldwork.models import HOLDING, Ledger, Respondent, Status
from surveyapp.fieldwork.places import count_places, follow_quotas, has_room
from surveyapp.fieldwork.questions.base import Item, Question
from surveyapp.fieldwork.turns import advance
from surveyapp.studies import direct
from surveyapp.studies.models import Sample
from surveyapp.studies.protocol import Protocol
from surveyapp.studies.recruitment import Background, Recruitment

# Arrivals queue for the ledger, so what is done under its lock sets their top rate.
_LEDGER = f"""
    SELECT {direct.columns(Ledger)} FROM fieldwork_ledger WHERE sample_id = %s AND source = %s"""
# With the status as a parameter, or with a LIMIT, PostgreSQL's kept plan reads every respondent.
_SILENT = f"""
    SELECT COUNT(*) FROM fieldwork_respondent
    WHERE sample_id = %s AND source = %s AND status = '{Status.ACTIVE}' AND last_seen_at < %s"""


def questions_of(protocol: Protocol, version: str) -> list[Question]:
    return cast(list[Question], protocol.version(version).blocks)


def deal(protocol: Protocol, dealer: Dealer, version: str = "") -> tuple[str, list[Item]]:
    """A newcomer's version, unless one is given, and all of its questions."""
    shares = {version.name: version.share for version in protocol.versions}
    version = version or dealer.take_by_share("version", shares)
    items = []
    for index, question in enumerate(questions_of(protocol, version)):
        for item in question.deal(dealer):
            item.block = index
            items.append(item)
    return version, items


@dataclass(frozen=True)
class OpenLedger:
    row: Ledger
    recruitment: Recruitment

    @property
    def counts(self) -> Counts:
        return cast(Counts, self.row.counts)

    def has_room(self, background: Background) -> bool:
        return has_room(self.recruitment, self.row.places, background)

    def add(self, background: Background, holds: Holds, times: int = 1) -> None:
        add_holds(self.counts, holds, times)
        for label, count in count_places(self.recruitment, [background]).items():
            self.row.places[label] += count * times


@contextmanager
def open_ledger(sample: Sample, source: str) -> Iterator[OpenLedger]:
    """The sample's counts, up to date, locked against other arrivals and saved on exit.

    SQLite ignores the row lock; there, every transaction takes the write lock as it begins.
    """
    with transaction.atomic():
        row = _locked(sample, source)
        ledger = OpenLedger(row, sample.recruitment)
        follow_quotas(row, ledger.recruitment)
        _release_lapsed(ledger, sample.study.protocol)
        yield ledger
        direct.update(Ledger, {"counts": row.counts, "places": row.places}, id=row.pk)


def _locked(sample: Sample, source: str) -> Ledger:
    if found := direct.select(direct.locking(_LEDGER), sample.pk, source):
        return direct.load(Ledger, found[0])
    return Ledger.objects.select_for_update().get_or_create(sample=sample, source=source)[0]


def release(respondent: Respondent, status: str, **changes: Any) -> None:
    """End someone's part, and give back whatever they hold."""
    with open_ledger(respondent.sample, respondent.source) as ledger:
        respondent.refresh_from_db(from_queryset=Respondent.objects.select_for_update())
        if respondent.status in HOLDING and respondent.holds:
            ledger.add(respondent.background, respondent.holds, -1)
        advance(respondent, status=status, **changes)


def _release_lapsed(ledger: OpenLedger, protocol: Protocol) -> None:
    cutoff = protocol.lapse_cutoff()
    own = ledger.row.sample_id, ledger.row.source
    if not direct.select(_SILENT, *own, connection.ops.adapt_datetimefield_value(cutoff))[0][0]:
        return
    # The row locks make a late answer either win, and keep its place, or find itself lapsed.
    silent = Respondent.objects.select_for_update().filter(
        sample_id=own[0], source=own[1], status=Status.ACTIVE, last_seen_at__lt=cutoff
    )
    for pk, background, holds in silent.values_list("pk", "background", "holds"):
        ledger.add(background, holds, -1)
        Respondent.objects.filter(pk=pk).update(status=Status.LAPSED)
