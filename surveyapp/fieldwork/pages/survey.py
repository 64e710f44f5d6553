"""The pages at a respondent's own address."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from surveyapp.fieldwork.answering import current_question, record_answer, record_closing_background
from surveyapp.fieldwork.background import blank_fields, posted_fields
from surveyapp.fieldwork.entry import screen
from surveyapp.fieldwork.experts.pages import has_retest, panel_page
from surveyapp.fieldwork.models import UNFINISHED, Respondent, Source, Status
from surveyapp.fieldwork.pages.common import (
    View,
    exit_address,
    move_on,
    notice,
    panel_exit,
    see,
    survey_page,
)
from surveyapp.fieldwork.questions.base import InvalidAnswer, read_choice
from surveyapp.fieldwork.turns import advance
from surveyapp.fieldwork.withdrawal import withdraw
from surveyapp.studies import direct
from surveyapp.studies.languages import current_speech, say, speaking
from surveyapp.studies.models import Study, study_ending

_RESPONDENT = f"""
    SELECT {direct.columns(Respondent)}, {direct.columns(Study)}
    FROM fieldwork_respondent JOIN studies_study ON studies_study.id = study_id
    WHERE token = %s AND slug = %s"""


def own_page(view: Callable[[HttpRequest, Respondent], HttpResponse]) -> View:
    @survey_page
    @wraps(view)
    def page(request: HttpRequest, slug: str, token: str) -> HttpResponse:
        found = direct.select(_RESPONDENT, token, slug)
        if not found:
            raise Http404
        respondent = direct.load(Respondent, found[0])
        respondent.study = study_ending(found[0])
        with speaking(respondent.study, respondent.language):
            return view(request, respondent)

    return page


@own_page
def respond(request: HttpRequest, respondent: Respondent) -> HttpResponse:
    previewing = respondent.source == Source.PREVIEW
    if address := exit_address(respondent):
        return see(address)
    if respondent.status not in UNFINISHED and not has_retest(respondent):
        return notice(request, respondent.status, respondent=respondent)
    if respondent.study.status == Study.Status.CLOSED and not previewing:
        if address := panel_exit(respondent.sample, Status.QUOTA_FULL, respondent.panel_values):
            return see(address)
        return notice(request, "closed", status=403, respondent=respondent)
    if request.method == "POST" and request.POST.get("turn") != str(respondent.turn):
        return move_on(respondent)  # an old copy of a page that is already answered
    if previewing and respondent.turn == 0:
        return _previewed_consent(request, respondent)
    if respondent.status == Status.STARTED:
        return _background_page(request, respondent, "before")
    if page := panel_page(request, respondent):
        return page
    if respondent.position < len(respondent.plan):
        return _question_page(request, respondent)
    return _background_page(request, respondent, "after")


@own_page
def leave(request: HttpRequest, respondent: Respondent) -> HttpResponse:
    if respondent.status == Status.WITHDRAWN:
        return move_on(respondent)
    context: dict[str, Any] = {"respondent": respondent}
    if request.method == "POST":
        try:
            if read_choice(request.POST) == "b":
                withdraw(respondent)
        except InvalidAnswer as error:
            context["error"] = error
        else:
            return move_on(respondent)
    return render(request, "survey/withdraw.html", context)


def _previewed_consent(request: HttpRequest, respondent: Respondent) -> HttpResponse:
    protocol = respondent.study.protocol
    if request.method != "POST":
        context = {"respondent": respondent, "consent": say(protocol.consent)}
        return render(request, "survey/consent.html", context)
    if request.POST.get("answer") == "b":
        advance(respondent, status=Status.NO_CONSENT)
    elif advance(respondent) and not protocol.asked("before"):
        screen(respondent, {})
    return move_on(respondent)


def _background_page(request: HttpRequest, respondent: Respondent, when: str) -> HttpResponse:
    questions = respondent.study.protocol.asked(when)
    fields = blank_fields(questions)
    if request.method == "POST":
        fields = posted_fields(questions, request.POST)
        if not any(field.error for field in fields):
            store = screen if when == "before" else record_closing_background
            store(respondent, {field.question.key: field.value for field in fields})
            return move_on(respondent)
    context = {
        "respondent": respondent,
        "fields": fields,
        "error": any(field.error for field in fields),
    }
    return render(request, "survey/background.html", context)


def _question_page(request: HttpRequest, respondent: Respondent) -> HttpResponse:
    context: dict[str, Any] = {"respondent": respondent}
    if request.method == "POST":
        try:
            record_answer(respondent, request.POST)
        except InvalidAnswer as error:
            context |= {"error": error, "posted": request.POST}
        else:
            return move_on(respondent)
    question, item = current_question(respondent)
    shown = current_speech().describe(item.states)
    context |= question.context(item) | {
        "item": item,
        "keys": [key for key, _ in shown],
        "descriptions": [text for _, text in shown],
        "number": respondent.position + 1,
        "total": len(respondent.plan),
    }
    return render(request, f"survey/questions/{question.type}.html", context)
