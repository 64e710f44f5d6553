"""Markup and formulas that were stored stay text wherever they come out."""

import csv
import io
import re
import zipfile
from dataclasses import replace
from email import message_from_bytes
from xml.etree import ElementTree

import pytest
from django.contrib.auth.models import User
from django.core import mail

from surveyapp.fieldwork.invitations import inviting, sending
from surveyapp.results.refit import fit_now
from surveyapp.results.releases import release_fit
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.translations import page_lines, store_page_text
from tests.support.routes import World, routes
from tests.support.studies import make_study, recruit, small_states

pytestmark = [pytest.mark.django_db, pytest.mark.once]

# A formula to a spreadsheet, markup to a browser, and broken mathematics to matplotlib.
TEXT = "=<u>\"'$^${{"


@pytest.fixture(scope="module")
def world(module_db):
    world = World(
        [
            replace(state, name=f"{TEXT}{n}", descriptions={"en": f"{TEXT}{n}"}, category=TEXT)
            for n, state in enumerate(small_states())
        ]
    )
    Study.objects.update(title=TEXT)
    Sample.objects.update(name=TEXT)
    User.objects.filter(username="coordinator").update(username=TEXT, first_name=TEXT)
    world.invitation.sample.invitations.update(name=TEXT, email="=1+1@example.org")
    world.study.refresh_from_db()
    world.fit = fit_now(world.study)[0]
    world.release = release_fit(world.fit, "2.0", authors=TEXT, note=TEXT)
    return world


def check(name, content):
    """Returns the kinds of file in which the text was found, as text."""
    if content.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(content))
        if "xl/workbook.xml" not in archive.namelist():
            return {kind for part in archive.namelist() for kind in check(part, archive.read(part))}
        xml = b"".join(map(archive.read, archive.namelist()))
        assert not re.search(b"<f[ >]", xml), name
        return {"xlsx"} if b"=&lt;u&gt;" in xml else set()
    text = content.decode("utf-8-sig", errors="replace")
    if "csv" in name:
        cells = [cell for row in csv.reader(io.StringIO(text)) for cell in row]
        assert not [cell for cell in cells if cell.startswith("=")], name
        return {"csv"} if any(cell.startswith(f"'{TEXT}") for cell in cells) else set()
    if "svg" in name:
        ElementTree.fromstring(content)
    if found := re.search("html|svg", name):
        assert "<u>" not in text, name
        return {found[0]} if "=&lt;u&gt;" in text else set()
    return set()


def test_in_pages_charts_the_report_and_exports(world):
    found = {}
    asked = [(route, world.address(route)) for route in routes() if not route.startswith("api:")]
    asked += [
        (route, world.address(route) + "?format=csv")
        for route in ("api:studies", "api:weights", "api:releases")
    ]
    asked += [("xlsx", world.address(route, form="xlsx")) for route in ("data_zip", "paper_table")]
    for route, address in asked:
        response = world.ask("administrator", "GET", address)
        assert response.status_code < 500, address
        assert "<u>" not in str(response.headers), address
        kinds = check(f"{response['Content-Type']} from {route.upper()}", response.body)
        found.setdefault(route, set()).update(kinds)
    expected = {"states": "html", "report": "html", "weights_chart": "svg", "xlsx": "xlsx"}
    expected |= {"weights_csv": "csv", "data_zip": "csv", "api:studies": "csv"}
    assert not [route for route, kind in expected.items() if kind not in found[route]]


@pytest.mark.parametrize("back", ["//elsewhere.invalid/", "/\\elsewhere.invalid", "/a\r\nB: c"])
def test_in_a_redirect(world, back):
    for route, status in {"refit": 302, "logout": 200}.items():
        world.clients["analyst"].force_login(world.users["owner"])
        response = world.ask("analyst", "POST", world.address(route), {"next": back})
        if back.startswith("/a"):  # on this site, so it may be followed, once it is quoted
            assert response.status_code in (status, 302), route
        else:
            assert response.status_code == status, route
        assert re.fullmatch(r"/\w\S*", response.get("Location", "/none")), route


def test_in_an_email(settings, monkeypatch):
    settings.EMAIL_HOST = "mail.invalid"
    monkeypatch.setattr(sending, "EmailBackend", mail.get_connection)
    study = make_study("mailed")
    for line in page_lines(study, "en"):
        if line.english == "Invitation to a survey about health":
            store_page_text(study, "en", replace(line, text="<u>\nBcc: b@example.org"))
    sample = recruit(study, entry="invitation")
    inviting.invite(sample, [inviting.Invitee("a@example.org", "en")])
    inviting.mark_to_send(sample, "invitation", "http://testserver")
    sending.send_due()
    [sent] = [message_from_bytes(each.message().as_bytes()) for each in mail.outbox]
    assert (sent["Subject"], sent["Bcc"]) == ("<u> Bcc: b@example.org", None)
    assert sent.get_content_type() == "text/plain"
