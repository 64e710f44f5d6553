"""The meeting as one panellist finds it."""

from dataclasses import dataclass

from surveyapp.fieldwork.experts.meeting_record import DONE, Entry, Record
from surveyapp.fieldwork.experts.models import Meeting
from surveyapp.fieldwork.experts.values import dealt_indicators
from surveyapp.fieldwork.models import Respondent, Source

Stage = Meeting.Stage


@dataclass(frozen=True)
class Room:
    respondent: Respondent
    record: Record
    meeting: Meeting

    @property
    def current(self) -> Entry | None:
        return self.record.about(self.meeting.indicator_id)

    def is_revealed(self, entry: Entry) -> bool:
        return entry.state in self.meeting.revealed

    def is_open(self, entry: Entry) -> bool:
        """Whether they may turn to it: the meeting has been there, and is still going."""
        if self.meeting.stage != Stage.INDICATORS:
            half_done = entry.steps > 0 and not entry.rounds
            return self.meeting.stage == Stage.CLOSING or half_done
        passed = self.current is not None and entry.place <= self.current.place
        return passed or entry.steps > 0 or self.is_revealed(entry)

    @property
    def missed(self) -> list[Entry]:
        entries = self.record.entries.values()
        return [e for e in entries if not e.rounds and e is not self.current and self.is_open(e)]


def room_of(respondent: Respondent) -> Room:
    record = Record(dealt_indicators(respondent.study, respondent), respondent.answers.all())
    if respondent.source == Source.PREVIEW:
        return Room(respondent, record, _at_own_pace(record))
    return Room(respondent, record, stored_meeting(respondent))


def stored_meeting(respondent: Respondent) -> Meeting:
    return Meeting.objects.filter(sample=respondent.sample_id).first() or Meeting()


def _at_own_pace(record: Record) -> Meeting:
    """A preview's meeting, never saved, whose moderator moves on as soon as they have answered."""
    entries = record.entries.values()
    revealed = [entry.state for entry in entries if entry.rounds]
    if ahead := [entry.state for entry in entries if not entry.discussed]:
        return Meeting(stage=Stage.INDICATORS, indicator_id=ahead[0], revealed=revealed)
    return Meeting(
        stage=Stage.ENDED if record.closing == DONE else Stage.CLOSING, revealed=revealed
    )
