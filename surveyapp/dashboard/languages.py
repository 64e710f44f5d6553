"""A study's languages: what each lacks, and its spreadsheet out and back."""

import secrets
from base64 import b64decode, b64encode

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.http import content_disposition_header

from estimation.answers.sources import Upload
from estimation.errors import InputError
from estimation.text import counted, some
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.fieldwork.editing.translating import upload_sheet
from surveyapp.fieldwork.editing.wording import NeedsConfirmation
from surveyapp.studies import translation_files
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import SOURCE_LANGUAGE, Language, Study
from surveyapp.studies.roles import MANAGERS
from surveyapp.studies.translations import add_language, description_lines, page_lines, progress

MISSING_SHOWN = 12
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
WAITING = "translation_sheet"  # in the session, until its variants are confirmed


@study_view(MANAGERS)
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    problems = []
    if request.method == "POST":
        code, name = request.POST.get("code", ""), request.POST.get("name", "")
        try:
            added = add_language(study, code, name, "right_to_left" in request.POST)
            return redirect("admin:language", study.slug, added.code)
        except InputError as error:
            problems = [str(error)]
    samples = list(study.samples.all())
    rows = [
        {
            "language": language,
            "samples": [each.name for each in samples if code in each.recruitment.languages],
            "progress": progress(description_lines(study, code) + page_lines(study, code)),
        }
        for code, language in languages_of(study).items()
    ]
    status = 400 if problems else 200
    return study_page(request, study, "languages/overview", status, rows=rows, problems=problems)


@study_view(MANAGERS)
def detail(request: HttpRequest, study: Study, code: str) -> HttpResponse:
    language, problems = _language(study, code), []
    if request.method == "POST":
        try:
            return _upload(request, study, language)
        except InputError as error:
            problems = str(error).splitlines()
    descriptions, texts = description_lines(study, code), page_lines(study, code)
    missing = [line for line in descriptions + texts if not line.text]
    return study_page(
        request,
        study,
        "languages/language",
        400 if problems else 200,
        language=language,
        is_source=code == SOURCE_LANGUAGE,
        problems=problems,
        parts={"Descriptions": progress(descriptions), "Page texts": progress(texts)},
        missing=missing[:MISSING_SHOWN],
        more_missing=len(missing[MISSING_SHOWN:]),
    )


@study_view(MANAGERS)
def download(request: HttpRequest, study: Study, code: str) -> HttpResponse:
    content = translation_files.sheet_file(study, _language(study, code).code)
    disposition = content_disposition_header(True, f"{study.slug}-{code}.xlsx")
    return HttpResponse(content, content_type=XLSX, headers={"Content-Disposition": disposition})


def _language(study: Study, code: str) -> Language:
    if language := languages_of(study).get(code):
        return language
    raise Http404


def _upload(request: HttpRequest, study: Study, language: Language) -> HttpResponse:
    upload, confirmed = _posted_sheet(request)
    keep_old = request.POST.get("old") == "keep"
    try:
        done = upload_sheet(study, language.code, upload, confirmed=confirmed, keep_old=keep_old)
    except NeedsConfirmation as pending:
        ticket = secrets.token_hex(8)
        request.session[WAITING] = {
            "ticket": ticket,
            "name": upload.name,
            "content": b64encode(upload.content).decode(),
            "keys": [state.key for state in pending.texts],
        }
        old = {line.key: line.text for line in description_lines(study, language.code)}
        changes = [(state, old.get(state.key), text) for state, text in pending.texts.items()]
        return study_page(
            request, study, "languages/confirm", language=language, changes=changes, ticket=ticket
        )
    request.session.pop(WAITING, None)
    report = f"{counted(done.changed, 'row')} changed." if done.changed else "Nothing has changed."
    if done.variants:
        report += f" New variants: {some([state.key for state in done.variants.values()])}."
    messages.success(request, report)
    for warning in done.warnings:
        messages.warning(request, warning)
    return redirect("admin:language", study.slug, language.code)


def _posted_sheet(request: HttpRequest) -> tuple[Upload, list[str]]:
    """The file, and the keys whose variants the coordinator has agreed to."""
    if file := request.FILES.get("file"):
        return Upload(file.name or "The file", file.read(translation_files.MAX_BYTES + 1)), []
    waiting = request.session.get(WAITING)
    if not waiting or waiting["ticket"] != request.POST.get("ticket"):
        raise InputError("No file is waiting. Choose the sheet to upload.")
    return Upload(waiting["name"], b64decode(waiting["content"])), waiting["keys"]


urls = [
    path("", overview, name="languages"),
    path("<slug:code>/", detail, name="language"),
    path("<slug:code>/sheet.xlsx", download, name="language_sheet"),
]
