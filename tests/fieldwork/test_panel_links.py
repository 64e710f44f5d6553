"""From a panel's link to its exit. Exits are read from the Location header and never followed."""

import base64
import hmac

import pytest
from django.db import connection

from surveyapp.fieldwork.models import Answer, Invitation, Respondent
from surveyapp.studies.lifecycle import close_study
from surveyapp.studies.panels import PRESETS, Panel
from tests.support.studies import make_study, one_version, panel_settings, recruit
from tests.support.visitor import Visitor, at_once

OUTCOMES = ("completed", "screened_out", "quota_full", "no_consent")
PROLIFIC = "https://app.prolific.com/submissions/complete?cc="
DYNATA = "https://api.dynata.com/respondent/exit?rst="


def cint(code, person):
    signed = f"https://samplicio.us/s/ClientCallBack.aspx?RIS={code}&RID={person}&"
    digest = base64.urlsafe_b64encode(hmac.digest(b"secret", signed.encode(), "sha1"))
    return f"{signed}hash={digest.decode().rstrip('=')}"


PROVIDERS = {
    "prolific": (
        {"exits": {outcome: PROLIFIC + outcome.upper() for outcome in OUTCOMES}},
        "PROLIFIC_PID={}&STUDY_ID=s&SESSION_ID=t",
        [PROLIFIC + outcome.upper() for outcome in OUTCOMES],
    ),
    "dynata": (
        {"key": "66213"},
        "psid={}*%2B&pid=1070000026&k2=59931",
        [
            DYNATA + "1&psid=0*%2B&med=70847911661607",
            DYNATA + "2&psid=1*%2B",
            DYNATA + "3&psid=2*%2B",
            DYNATA + "2&psid=3*%2B",
        ],
    ),
    "cint": ({"key": "secret"}, "RID={}", [cint(10, 0), cint(20, 1), cint(40, 2), cint(20, 3)]),
}


@pytest.fixture
def study(db):
    study = make_study(versions=one_version({"type": "pair", "count": 2}))
    recruit(study, **panel_settings())
    return study


@pytest.mark.parametrize("provider", PROVIDERS)
def test_each_outcome_reaches_its_exit_and_the_same_id_reaches_it_again(
    study, live_server, provider
):
    settings, query, exits = PROVIDERS[provider]
    no_men = [{"answers": {"sex": ["male"]}, "places": 0}]
    recruit(study, entry="panel", panel=PRESETS[provider] | settings, quotas=no_men)
    links = [f"/s/pilot/?{query.format(person)}" for person in range(4)]
    visitor = Visitor(live_server.url)
    visitor.start(links[0])
    reached = [visitor.finish(), visitor.start(links[1], age=17)]
    reached.append(visitor.start(links[2], sex="male"))
    visitor.open(links[3])
    reached.append(visitor.submit(answer="b"))
    assert [page.exit for page in reached] == exits
    assert [visitor.open(link).exit for link in links] == exits
    assert tuple(Respondent.objects.order_by("id").values_list("status", flat=True)) == OUTCOMES


def test_the_same_id_resumes_at_the_question_that_is_due(study):
    visitor = Visitor()
    visitor.start("/s/pilot/?id=7")
    assert visitor.submit().text == Visitor().open("/s/pilot/?id=7").text
    assert Respondent.objects.count() == 1


def test_the_last_answer_is_committed_before_the_exit_is_built(study, live_server, monkeypatch):
    build, seen = Panel.exit_address, []

    def stored(_):
        try:
            return Respondent.objects.get().status, Answer.objects.count()
        finally:
            connection.close()

    def look_from_another_connection(*arguments):
        seen.extend(at_once(stored, [None]))
        return build(*arguments)

    monkeypatch.setattr(Panel, "exit_address", look_from_another_connection)
    visitor = Visitor(live_server.url)
    visitor.start("/s/pilot/?id=7")
    assert visitor.finish().exit == "https://panel.invalid/completed?id=7"
    assert seen == [("completed", 2)]


def test_a_mail_scanner_spends_no_personal_link(study, client):
    invitation = Invitation.objects.create(sample=study.samples.get())
    links = ["/s/pilot/?id=7", f"/s/pilot/i/{invitation.token}/"]
    for link in links:
        assert client.head(link).status_code == client.get(link).status_code == 200
    assert not Respondent.objects.exists()
    for link in links:
        address = Visitor().start(link).address
        before = list(Respondent.objects.values())
        for scanned in (link, address, address + "withdraw/"):
            assert Visitor().open(scanned).status == 200
        assert list(Respondent.objects.values()) == before


def test_closing_the_study_hands_back_those_under_way_and_those_who_come_later(study):
    visitor = Visitor()
    visitor.start("/s/pilot/?id=7")
    close_study(study)
    assert visitor.submit().exit == "https://panel.invalid/quota_full?id=7"
    assert Visitor().open("/s/pilot/?id=8").exit == "https://panel.invalid/quota_full?id=8"


def test_an_invited_person_is_never_sent_to_the_panel(study):
    invitation = Invitation.objects.create(sample=study.samples.get())
    close_study(study)
    assert "has closed" in Visitor().open(f"/s/pilot/i/{invitation.token}/").text


def test_withdrawing_midway_hands_the_person_back(study):
    visitor = Visitor()
    visitor.open(visitor.start("/s/pilot/?id=7").address + "withdraw/")
    assert visitor.submit(answer="b").exit == "https://panel.invalid/no_consent?id=7"


def test_withdrawing_after_completing_gives_the_panel_no_second_outcome(study):
    visitor = Visitor()
    address = visitor.start("/s/pilot/?id=7").address
    visitor.finish()
    visitor.open(address + "withdraw/")
    assert "You have withdrawn" in visitor.submit(answer="b").text
    assert "You have withdrawn" in visitor.open("/s/pilot/?id=7").text
