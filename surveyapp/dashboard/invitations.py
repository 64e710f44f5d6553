"""Personal links: making them, downloading them, and asking for them to be emailed."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path
from django.utils.http import content_disposition_header

from estimation.answers.sources import Upload
from estimation.errors import InputError
from surveyapp.dashboard.pages import is_local, study_page, study_view
from surveyapp.fieldwork.invitations import inviting
from surveyapp.fieldwork.invitations.files import MAX_BYTES, links_file, read_invitees
from surveyapp.fieldwork.models import Mail
from surveyapp.fieldwork.progress.counts import fieldwork_counts
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.roles import MANAGERS

FAILURES_SHOWN = 100
NOT_CONFIGURED = "Email is not set up on this server, so nothing can be sent."
CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@study_view(MANAGERS)
def overview(request: HttpRequest, study: Study, sample: str = "") -> HttpResponse:
    samples = [each for each in study.samples.all() if each.recruitment.entry == "invitation"]
    chosen = next((each for each in samples if sample in ("", each.slug)), None)
    if chosen is None:
        if sample:
            raise Http404
        return study_page(request, study, "invitations/none")
    problems = []
    if request.method == "POST":
        try:
            messages.success(request, _act(request, chosen))
            return redirect("admin:sample_invitations", study.slug, chosen.slug)
        except InputError as error:
            problems = str(error).splitlines()
    return study_page(
        request,
        study,
        "invitations/sample",
        400 if problems else 200,
        samples=samples,
        problems=problems,
        site=_site(request),
        local=is_local(request),
        **_progress(chosen),
    )


@study_view(MANAGERS)
def download(request: HttpRequest, study: Study, sample: str, extension: str) -> HttpResponse:
    if extension not in CONTENT_TYPES:
        raise Http404
    chosen = get_object_or_404(study.samples, slug=sample)
    disposition = content_disposition_header(True, f"{study.slug}-{sample}-links.{extension}")
    return HttpResponse(
        links_file(chosen, _site(request), extension),
        content_type=CONTENT_TYPES[extension],
        headers={"Content-Disposition": disposition},
    )


def _site(request: HttpRequest) -> str:
    return f"{request.scheme}://{request.get_host()}"


def _act(request: HttpRequest, sample: Sample) -> str:
    match action := request.POST.get("action"):
        case "links":
            text = request.POST.get("count", "").strip()
            count = int(text) if text.isdecimal() and len(text) < 10 else 0
            inviting.make_links(sample, count)
            return f"Links made: {count:,}."
        case "list":
            return _add_list(request, sample)
        case "invitation" | "reminder":
            if not settings.EMAIL_HOST:
                raise InputError(NOT_CONFIGURED)
            count = inviting.mark_to_send(sample, str(action), _site(request))
            return f"Messages to be sent in the background: {count:,}."
        case "retry":
            return f"Messages to be tried again: {inviting.retry_failed(sample):,}."
    raise InputError("Choose one of the buttons on the page.")


def _add_list(request: HttpRequest, sample: Sample) -> str:
    file, pasted = request.FILES.get("file"), request.POST.get("addresses", "")
    if bool(file) == bool(pasted.strip()):
        raise InputError("Either paste addresses or choose a file.")
    if file:
        upload = Upload(file.name or "The file", file.read(MAX_BYTES + 1))
    else:
        upload = Upload("Pasted list", pasted.encode())
    invitees, notes = read_invitees(sample, upload)
    added = inviting.invite(sample, invitees)
    for note in notes:
        messages.warning(request, note)
    return f"Addresses added: {added:,}. Duplicates skipped: {len(invitees) - added:,}."


def _progress(sample: Sample) -> dict[str, Any]:
    mails = Mail.objects.filter(invitation__sample=sample).order_by()
    waiting = mails.filter(status=Mail.Status.WAITING)
    failed = inviting.failed(sample)
    counts = fieldwork_counts(sample.study, sample)
    kinds = [
        {
            "kind": kind,
            "label": f"{label}s",
            "unmarked": inviting.unmarked(sample, kind).count(),
            "failed": failed.filter(kind=kind).count(),
            **dict(mails.filter(kind=kind).values_list("status").annotate(Count("id"))),
        }
        for kind, label in Mail.Kind.choices
    ]
    return {
        "sample": sample,
        "counts": counts,
        "percent": 100 * (counts.response_rate or 0),
        "kinds": kinds,
        "not_configured": "" if settings.EMAIL_HOST else NOT_CONFIGURED,
        "held": inviting.reason_to_hold(sample),
        "delays": waiting.exclude(problem="").values_list("problem").annotate(Count("id"))[:5],
        "failures": failed.select_related("invitation")[:FAILURES_SHOWN],
        "failure_count": failed.count(),
        "limit": inviting.MAX_AT_ONCE,
    }


urls = [
    path("", overview, name="invitations"),
    path("<slug:sample>/", overview, name="sample_invitations"),
    path("<slug:sample>/links.<slug:extension>", download, name="invitation_links"),
]
