from io import BytesIO

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from python_calamine import CalamineWorkbook

from surveyapp.studies.models import Wording
from tests.support.studies import recruit, reword
from tests.support.visitor import Visitor

QUESTION = "Question {number} of {total}"


def address(code, name="language"):
    return reverse(f"admin:{name}", args=["pilot", code])


def workbook(client, code):
    return client.get(address(code, "language_sheet")).getvalue()


def download(client, code):
    book = CalamineWorkbook.from_filelike(BytesIO(workbook(client, code)))
    header, *rows = book.get_sheet_by_index(0).to_python()
    return pd.DataFrame(rows, columns=header)


def upload(client, code, sheet):
    if isinstance(sheet, pd.DataFrame):
        sheet = sheet.to_csv(index=False, sep=";").replace("\n", "\r\n").encode("utf-8-sig")
    return client.post(address(code), {"file": SimpleUploadedFile("sheet", sheet)}, follow=True)


def dutch(client, study):
    sheet = download(client, "nl")
    sheet.loc[:9, "translation"] = "Last van " + sheet.key
    upload(client, "nl", sheet)
    recruit(study, languages=["nl"])
    return sheet


def test_a_coordinator_adds_and_fields_a_right_to_left_language(owner, study):
    form = {"code": " AR ", "name": "العربية", "right_to_left": "on"}
    owner.post(reverse("admin:languages", args=["pilot"]), form)
    sheet = download(owner, "ar")
    assert set(sheet.translation) == {""}
    sheet["translation"] = "نص " + sheet.english
    sheet.loc[0, ["back_translation", "verified"]] = ["Trouble.", "Yes"]
    counts = upload(owner, "ar", sheet).context["parts"]["Descriptions"]
    assert (counts.missing, counts.back_translated, counts.verified) == (0, 1, 1)
    recruit(study, languages=["ar"])
    page = Visitor().open("/s/pilot/")
    assert 'lang="ar" dir="rtl"' in page.html
    assert "language model" not in page.text
    assert study.translations.get(source=study.protocol.consent).text == (
        "نص " + study.protocol.consent
    )


@pytest.mark.parametrize(("code", "name"), [("nl", "Dutch"), ("German", "Deutsch"), ("de", " ")])
def test_a_bad_language_is_refused(owner, study, code, name):
    reply = owner.post(reverse("admin:languages", args=["pilot"]), {"code": code, "name": name})
    assert (reply.status_code, study.languages.count()) == (400, 0)


@pytest.mark.parametrize("code", ["en", "fr", "ko"])
def test_an_unchanged_sheet_changes_nothing(owner, study, code):
    for sheet in (workbook(owner, code), download(owner, code)):
        assert "Nothing has changed." in upload(owner, code, sheet).text
    study.refresh_from_db()
    assert (study.revision, study.translations.count()) == (0, 0)


@pytest.mark.parametrize(
    ("column", "value", "problem"),
    [
        ("key", "s99", "is not in this study"),
        ("key", "s0", "in an earlier row too"),
        ("language", "hu", "cannot be uploaded as nl"),
        ("english", "Page {number} of {total}", "English has changed"),
        ("translation", "Vraag {number}", "{total} is missing"),
        ("translation", "{number} {total} {naam}", "{naam} is not in the English"),
        ("translation", "", "cannot be emptied"),
        ("verified", "perhaps", "perhaps"),
    ],
)
def test_one_bad_row_is_named_and_nothing_is_stored(owner, study, column, value, problem):
    sheet = dutch(owner, study)
    sheet.loc[0, "translation"] = "Anders."
    row = sheet.index[sheet.english == QUESTION][0]
    sheet.loc[row, column] = value
    (message,) = upload(owner, "nl", sheet).context["problems"]
    assert f"row {row + 2}, column {column}" in message
    assert problem in message
    assert not Wording.objects.filter(description="Anders.").exists()


def test_a_translation_of_english_that_has_since_changed_is_refused(owner, study):
    sheet = dutch(owner, study)
    reword(study.states.get(key="s1"), "en", "Something else.")
    assert "row 3, column english" in upload(owner, "nl", sheet).text


def test_shipped_text_is_called_model_translated_until_it_is_verified(owner, study):
    sheet = dutch(owner, study)
    assert set(sheet.note[10:]) == {"model-translated"}
    upload(owner, "nl", sheet.assign(back_translation="Back."))
    assert "taalmodel" in Visitor().open("/s/pilot/").text
    upload(owner, "nl", sheet.assign(verified="yes"))
    assert "taalmodel" not in Visitor().open("/s/pilot/").text


def test_the_english_sheet_rewords_pages(owner, study):
    sheet = download(owner, "en")
    sheet.loc[sheet.english == "Before you begin", "translation"] = "Welcome <all>"
    upload(owner, "en", sheet)
    assert "Welcome &lt;all&gt;" in Visitor().open("/s/pilot/").html
    assert "Welcome <all>" in set(download(owner, "nl").english)


@pytest.mark.parametrize("old", ["retire", "keep"])
def test_variants_wait_for_confirmation_and_are_made_once(owner, study, old):
    hungarian, sheet = download(owner, "hu"), dutch(owner, study)
    Visitor().start()
    sheet.loc[0, "translation"] = "Anders."
    sheet.loc[sheet.english == "Next", "translation"] = "Verder"
    ticket = upload(owner, "nl", sheet).context["ticket"]
    assert (study.states.count(), study.translations.count()) == (10, 0)
    owner.post(address("nl"), {"ticket": ticket, "old": old})
    assert Wording.objects.get(description="Anders.").state.key == "s0_v2"
    assert study.states.get(key="s0").retired == (old == "retire")
    assert study.translations.get().text == "Verder"
    assert "Nothing has changed." in upload(owner, "nl", sheet).text
    hungarian.loc[0, "translation"] = "Baj."
    upload(owner, "hu", hungarian)
    assert not Wording.objects.get(description="Baj.").state.retired


def test_an_analyst_cannot_upload(sign_in):
    assert upload(sign_in("analyst"), "en", b"key").status_code == 403
