"""Which page a panellist sees: the meeting's, or the way into a written round."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from surveyapp.fieldwork.experts import written
from surveyapp.fieldwork.experts.meeting_answers import record_form
from surveyapp.fieldwork.experts.meeting_record import DONE, RANK, RECONCILE, VAS, Entry
from surveyapp.fieldwork.experts.meeting_room import Room, Stage, room_of, stored_meeting
from surveyapp.fieldwork.experts.models import Meeting
from surveyapp.fieldwork.experts.pages_content import WAIT, content
from surveyapp.fieldwork.experts.values import dealt_indicators
from surveyapp.fieldwork.models import Respondent, Source, Status
from surveyapp.fieldwork.pages.common import move_on, own_address, see
from surveyapp.fieldwork.questions.base import InvalidAnswer
from surveyapp.fieldwork.turns import advance
from surveyapp.studies.languages import say
from surveyapp.studies.models import Study

CONTINUE = "continue"


def has_retest(respondent: Respondent) -> bool:
    """Whether someone who is complete has more to do."""
    if respondent.status != Status.COMPLETED or respondent.study.status == Study.Status.CLOSED:
        return False
    return written.has_due(respondent) or written.is_ready(respondent)


def panel_page(request: HttpRequest, respondent: Respondent) -> HttpResponse | None:
    """None if the ordinary pages should take them."""
    if not respondent.study.protocol.has_panel_rounds or written.has_due(respondent):
        return None
    ready = written.is_ready(respondent)
    if not ready and respondent.position + 1 not in dealt_indicators(respondent.study, respondent):
        return None
    if "poll" in request.GET:
        stamp = _stamp(respondent, stored_meeting(respondent), ready)
        return HttpResponse(stamp, content_type="text/plain")
    if ready:
        return _written_round(request, respondent)
    room = room_of(respondent)
    if request.method == "POST":
        return _answer(request, room)
    return _show(request, room, *_page_for(room, request))


def _written_round(request: HttpRequest, respondent: Respondent) -> HttpResponse:
    context = {"respondent": respondent, "written": True}
    if request.method == "POST":
        if request.POST.get("task") == CONTINUE:
            written.catch_up(respondent)
            return move_on(respondent)
        context["error"] = say("The meeting is over, so that last answer was not saved.")
    return render(request, "survey/experts/continue.html", context)


def _has_written_round(respondent: Respondent) -> bool:
    versions = respondent.study.protocol.versions
    return any(v.name == respondent.version and v.blocks[-1].type == "placement" for v in versions)


def _may_leave(room: Room) -> bool:
    """Whether the meeting is over, with no frozen scale to wait for."""
    previewing = room.respondent.source == Source.PREVIEW
    ended = room.meeting.stage == Stage.ENDED
    return ended and (previewing or not _has_written_round(room.respondent))


def _page_for(room: Room, request: HttpRequest) -> tuple[str, Entry | None]:
    """The moderator's page, unless the address asks for another that is open to them."""
    record = room.record
    asked = _entry(room, request.GET.get("indicator"))
    if asked and room.is_open(asked):
        return asked.task, asked
    if room.meeting.stage == Stage.CLOSING:
        if record.closing == DONE and RECONCILE not in request.GET:
            return WAIT, None
        task = RECONCILE if record.closing == DONE else record.closing
        return task, [*record.unrated, *record.entries.values()][0]
    if entry := room.current:
        has_more = not entry.rounds or (room.is_revealed(entry) and not entry.discussed)
        return entry.task if has_more else WAIT, entry
    return CONTINUE if _may_leave(room) else WAIT, None


def _answer(request: HttpRequest, room: Room) -> HttpResponse:
    respondent, task = room.respondent, request.POST.get("task", "")
    entry = _entry(room, request.POST.get("indicator"))
    if task == CONTINUE and _may_leave(room):
        if advance(respondent, position=len(respondent.plan)):
            written.catch_up(respondent)
        return move_on(respondent)
    if entry is None or not _could_have_shown(room, task, entry):
        return move_on(respondent)
    try:
        record_form(room, task, entry, request.POST)
    except InvalidAnswer as error:
        return _show(request, room, task, entry, error)
    if task in entry.searches:  # they finish this indicator, wherever the moderator has gone
        return see(f"{own_address(respondent)}?indicator={entry.place}")
    if task == RECONCILE and room.record.reconciled and "answer" not in request.POST:
        return see(f"{own_address(respondent)}?{RECONCILE}")
    return move_on(respondent)


def _could_have_shown(room: Room, task: str, entry: Entry) -> bool:
    """Judged by their own answers, because the moderator may have moved since."""
    if room.meeting.stage == Stage.WAITING:
        return False
    if task == VAS:
        return room.record.closing == VAS and entry.vas is None
    if task == RECONCILE:
        return room.record.closing in (RECONCILE, DONE)
    return room.record.closing == RANK if task == RANK else task == entry.task


def _entry(room: Room, place: str | None) -> Entry | None:
    return next((e for e in room.record.entries.values() if str(e.place) == place), None)


def _stamp(respondent: Respondent, meeting: Meeting, ready: bool = False) -> str:
    """Where the meeting is and, after the slash, all else that would change a waiting page."""
    return f"{meeting.stage} {meeting.indicator_id}/{meeting.turn} {respondent.turn} {ready}"


def _show(
    request: HttpRequest,
    room: Room,
    task: str,
    entry: Entry | None,
    error: InvalidAnswer | None = None,
) -> HttpResponse:
    respondent = room.respondent
    if task in (RANK, VAS, RECONCILE):
        behind = room.meeting.stage != Stage.CLOSING
    else:
        behind = entry is not None and entry is not room.current
    context = content(room, task, entry, request.POST) | {
        "respondent": respondent,
        "address": own_address(respondent),
        "task": task,
        "entry": entry,
        "stage": room.meeting.stage,
        "stamp": _stamp(respondent, room.meeting),
        "follows": respondent.source != Source.PREVIEW,
        "behind": behind,
        "error": error,
        "posted": request.POST,
    }
    name = "trade_off" if entry and task in entry.searches else task
    return render(request, f"survey/experts/{name}.html", context)
