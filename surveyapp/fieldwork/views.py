"""The respondent's pages. A GET changes nothing; a POST is stored, then redirected."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from surveyapp.fieldwork.answering import current_question, record_answer, record_closing_background
from surveyapp.fieldwork.background import blank_fields, posted_fields
from surveyapp.fieldwork.entry import new_ticket, record_consent, screen
from surveyapp.fieldwork.models import UNFINISHED, Respondent, Status
from surveyapp.fieldwork.pages import notice, survey_page, to_current_page
from surveyapp.fieldwork.questions.base import InvalidAnswer, read_choice
from surveyapp.studies.models import Sample, Study, Wording


@survey_page
def entry(request: HttpRequest, slug: str) -> HttpResponse:
    samples = Sample.objects.select_related("study")
    sample = get_object_or_404(samples, study__slug=slug, slug=Sample.MAIN)
    study = sample.study
    if study.status != Study.Status.OPEN:
        return notice(request, study.status, status=403, study=study)
    ticket = request.POST.get("ticket") or new_ticket()
    context: dict[str, Any] = {"study": study, "ticket": ticket}
    if request.method == "POST":
        try:
            agreed = read_choice(request.POST) == "a"
        except InvalidAnswer as error:
            context["error"] = error
        else:
            return to_current_page(record_consent(sample, ticket, agreed))
    response = render(request, "survey/consent.html", context)
    # Back must bring up this very copy, whose ticket leads to the same respondent.
    response["Cache-Control"] = "private, no-cache"
    return response


@survey_page
def respond(request: HttpRequest, slug: str, token: str) -> HttpResponse:
    respondents = Respondent.objects.select_related("study")
    respondent = get_object_or_404(respondents, token=token, study__slug=slug)
    study = respondent.study
    if respondent.status not in UNFINISHED:
        return notice(request, respondent.status, study=study)
    if study.status == Study.Status.CLOSED:
        return notice(request, study.status, status=403, study=study)
    if request.method == "POST" and request.POST.get("turn") != str(respondent.turn):
        return to_current_page(respondent)  # an old copy of a page that is already answered
    if respondent.status == Status.STARTED:
        return _background_page(request, respondent, "before")
    if respondent.position < len(respondent.plan):
        return _question_page(request, respondent)
    return _background_page(request, respondent, "after")


def _background_page(request: HttpRequest, respondent: Respondent, when: str) -> HttpResponse:
    questions = respondent.study.protocol.asked(when)
    fields = blank_fields(questions)
    if request.method == "POST":
        fields = posted_fields(questions, request.POST)
        if not any(field.error for field in fields):
            store = screen if when == "before" else record_closing_background
            store(respondent, {field.question.key: field.value for field in fields})
            return to_current_page(respondent)
    context = {
        "study": respondent.study,
        "respondent": respondent,
        "fields": fields,
        "error": any(field.error for field in fields),
    }
    return render(request, "survey/background.html", context)


def _question_page(request: HttpRequest, respondent: Respondent) -> HttpResponse:
    context: dict[str, Any] = {"study": respondent.study, "respondent": respondent}
    if request.method == "POST":
        try:
            record_answer(respondent, request.POST)
        except InvalidAnswer as error:
            context |= {"error": error, "posted": request.POST}
        else:
            return to_current_page(respondent)
    question, item = current_question(respondent)
    wordings = Wording.objects.filter(state__in=item.states, language=respondent.language)
    descriptions = dict(wordings.values_list("state_id", "description"))
    context |= question.context(item) | {
        "item": item,
        "descriptions": [descriptions[state] for state in item.states],
        "number": respondent.position + 1,
        "total": len(respondent.plan),
    }
    return render(request, f"survey/questions/{question.type}.html", context)
