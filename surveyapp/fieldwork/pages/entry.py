"""The four ways in, which all lead to the consent page."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation.trans_real import parse_accept_lang_header

from surveyapp.fieldwork.entry import Arrival, consent_digest, new_ticket, record_consent
from surveyapp.fieldwork.interviews import read_pass
from surveyapp.fieldwork.models import Invitation, Status
from surveyapp.fieldwork.pages.common import move_on, notice, panel_exit, see, survey_page
from surveyapp.fieldwork.pages.starts import may_start
from surveyapp.fieldwork.places import is_full
from surveyapp.fieldwork.questions.base import InvalidAnswer, read_choice
from surveyapp.studies import direct
from surveyapp.studies.languages import languages_of, say, speaking
from surveyapp.studies.models import Sample, Study, study_ending

_SAMPLE = f"""
    SELECT {direct.columns(Sample)}, {direct.columns(Study)}
    FROM studies_sample JOIN studies_study ON studies_study.id = study_id
    WHERE studies_study.slug = %s AND studies_sample.slug = %s"""


@survey_page
def by_link(request: HttpRequest, slug: str, sample: str = "") -> HttpResponse:
    found = _find_sample(slug, sample)
    recruitment = found.recruitment
    with speaking(found.study, _language(request, found)) as speech:
        if recruitment.entry == "open":
            arrival = Arrival(found, ticket=request.POST.get("ticket") or new_ticket())
        elif recruitment.panel and (values := recruitment.panel.read_link(request.GET)):
            arrival = Arrival(found, panel_values=values)
        else:
            return notice(request, "needs_own_link", status=400)
        return _welcome(request, arrival, speech.code)


@survey_page
def by_invitation(request: HttpRequest, slug: str, token: str) -> HttpResponse:
    invitations = Invitation.objects.select_related("sample__study")
    invitation = get_object_or_404(invitations, token=token, sample__study__slug=slug)
    sample = invitation.sample
    with speaking(sample.study, _language(request, sample, invitation.language)) as speech:
        return _welcome(request, Arrival(sample, invitation=invitation), speech.code)


@survey_page
def by_interviewer(request: HttpRequest, slug: str, signed: str) -> HttpResponse:
    arrival = read_pass(slug, signed)
    if arrival is None:
        return notice(request, "needs_interviewer", status=403)
    with speaking(arrival.sample.study, _language(request, arrival.sample)) as speech:
        return _welcome(request, arrival, speech.code)


def _find_sample(study: str, sample: str) -> Sample:
    """A study's own link leads to its main sample, or to its only one."""
    if rows := direct.select(_SAMPLE, study, sample or Sample.MAIN):
        found = direct.load(Sample, rows[0])
        found.study = study_ending(rows[0])
        return found
    only = [] if sample else list(Sample.objects.filter(study__slug=study)[:2])
    if len(only) != 1:
        raise Http404
    return only[0]


def _language(request: HttpRequest, sample: Sample, invited_in: str = "") -> str:
    offered = sample.recruitment.languages
    accepted = parse_accept_lang_header(request.headers.get("Accept-Language", ""))
    wishes = [request.POST.get("lang"), request.GET.get("lang"), invited_in]
    wishes += [wish for code, _ in accepted for wish in (code, code.split("-")[0])]
    return next((wish for wish in wishes if wish in offered), offered[0])


def _welcome(request: HttpRequest, arrival: Arrival, language: str) -> HttpResponse:
    sample, study = arrival.sample, arrival.sample.study
    known = arrival.known()
    # Someone who declined by a personal link may think again; a panel has been told already.
    declined = known and known.status == Status.NO_CONSENT and not known.panel_id
    if known and not declined and request.method != "POST":
        return move_on(known)
    if (not known or declined) and (refusal := _refusal(request, arrival)):
        return refusal

    text = say(study.protocol.consent)
    digest = consent_digest(language, text)
    context: dict[str, Any] = {"consent": text, "digest": digest, "ticket": arrival.ticket}
    if request.method == "POST":
        try:
            agreed = read_choice(request.POST) == "a"
            if request.POST.get("digest", digest) != digest and (not known or declined):
                raise InvalidAnswer(say("This text has just changed. Please read it again."))
        except InvalidAnswer as error:
            context["error"] = error
        else:
            if not (known or arrival.invitation or arrival.interviewer or may_start(request)):
                return notice(request, "not_open", status=429)
            return move_on(record_consent(arrival, language, text, agreed))
    if len(offered := sample.recruitment.languages) > 1:
        context["languages"] = [
            each for each in languages_of(study).values() if each.code in offered
        ]
    response = render(request, "survey/consent.html", context)
    # Back must bring up this very copy, whose ticket leads to the same respondent.
    response["Cache-Control"] = "private, no-cache"
    return response


def _refusal(request: HttpRequest, arrival: Arrival) -> HttpResponse | None:
    sample, study = arrival.sample, arrival.sample.study
    if study.status == Study.Status.CLOSED or sample.status == Sample.Status.CLOSED:
        outcome = "closed"
    elif study.protocol.interviewer_led and not arrival.interviewer:
        return notice(request, "needs_interviewer", status=403)
    elif study.status != Study.Status.OPEN or sample.status != Sample.Status.OPEN:
        return notice(request, "not_open", status=403, interviewer=arrival.interviewer)
    elif is_full(sample):
        outcome = "quota_full"
    else:
        return None
    address = panel_exit(sample, Status.QUOTA_FULL, arrival.panel_values)
    if address:
        return see(address)
    return notice(request, outcome, status=403, interviewer=arrival.interviewer)
