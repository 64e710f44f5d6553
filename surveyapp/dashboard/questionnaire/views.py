from django.contrib import messages
from django.db.models import Count, Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from surveyapp.dashboard.editing import reporting, saved
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.questionnaire import questions
from surveyapp.dashboard.questionnaire.forms import ConsentForm, LimitsForm, PreviewForm
from surveyapp.fieldwork.models import Source, Status
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import BackgroundQuestion
from surveyapp.studies.roles import MANAGERS, has_role


@study_view()
def questionnaire(request: HttpRequest, study: Study) -> HttpResponse:
    return _main_page(request, study)


@study_view(MANAGERS)
def consent(request: HttpRequest, study: Study) -> HttpResponse:
    form = ConsentForm(study, request.POST or None)
    if saved(form, form.save):
        return _done(request, study, "The consent text is saved.")
    return study_page(request, study, "questionnaire/consent", form=form)


@require_POST
@study_view(MANAGERS)
def limits(request: HttpRequest, study: Study) -> HttpResponse:
    form = LimitsForm(study, request.POST)
    if saved(form, form.save):
        return _done(request, study, "The limits are saved.")
    return _main_page(request, study, limits=form)


@require_POST
@study_view(MANAGERS)
def preview(request: HttpRequest, study: Study) -> HttpResponse:
    form = PreviewForm(study, request.POST)
    if saved(form, form.save):
        return redirect(form.address)
    return _main_page(request, study, preview=form)


@study_view(MANAGERS)
def edit_question(request: HttpRequest, study: Study, key: str = "") -> HttpResponse:
    question = _question(study, key) if key else None
    form = questions.QuestionForm(study, question, request.POST or None)
    if saved(form, form.save):
        return _done(request, study, "The question is saved.")
    return study_page(request, study, "questionnaire/question", form=form, question=question)


@require_POST
@study_view(MANAGERS)
def move_question(request: HttpRequest, study: Study, key: str) -> HttpResponse:
    with reporting(request, "The order is saved."):
        questions.move(study, _question(study, key), -1 if "up" in request.POST else 1)
    return redirect("admin:questionnaire", study.slug)


@study_view(MANAGERS)
def remove_question(request: HttpRequest, study: Study, key: str) -> HttpResponse:
    question = _question(study, key)
    if request.method != "POST":
        return study_page(request, study, "questionnaire/remove", question=question)
    with reporting(request, "The question is removed."):
        questions.store(study, [each for each in study.protocol.background if each != question])
    return redirect("admin:questionnaire", study.slug)


def _question(study: Study, key: str) -> BackgroundQuestion:
    for question in study.protocol.background:
        if question.key == key:
            return question
    raise Http404("The study has no such question.")


def _done(request: HttpRequest, study: Study, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("admin:questionnaire", study.slug)


def _main_page(
    request: HttpRequest,
    study: Study,
    limits: LimitsForm | None = None,
    preview: PreviewForm | None = None,
) -> HttpResponse:
    agreeing = [status for status in Status if status != Status.NO_CONSENT]
    agreed = Q(respondents__source=Source.SURVEY, respondents__status__in=agreeing)
    consents = study.consents.annotate(agreed=Count("respondents", filter=agreed))
    return study_page(
        request,
        study,
        "questionnaire/main",
        may_manage=has_role(request.user, study, MANAGERS),
        consents=consents.order_by("language", "-id"),
        pages={
            when: [(each, questions.TYPES[each.type]) for each in study.protocol.asked(when)]
            for when in ("before", "after")
        },
        limits=limits or LimitsForm(study),
        preview=preview or PreviewForm(study),
    )
