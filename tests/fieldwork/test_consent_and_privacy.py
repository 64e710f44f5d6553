from django.apps import apps
from django.core import serializers
from django.test import Client

from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.models import Answer, Ledger, Respondent
from surveyapp.fieldwork.withdrawal import erase
from surveyapp.results.exporting import export_study
from surveyapp.results.refit import fit_now, request_fits
from tests.support.studies import panel_settings, recruit
from tests.support.visitor import Visitor


def everything_stored():
    rows = [row for model in apps.get_models() for row in model.objects.all()]
    return serializers.serialize("json", rows)


def test_each_consent_keeps_the_version_that_was_shown(study):
    original = study.protocol.consent
    Visitor().start()
    change_protocol(study, consent="New <b>terms</b>.")
    Visitor().start()
    Visitor().start()
    agreed = [(p.consent.version, p.consent.text) for p in Respondent.objects.order_by("id")]
    assert agreed == [(1, original), (2, "New <b>terms</b>."), (2, "New <b>terms</b>.")]
    assert "New &lt;b&gt;terms" in Visitor().open("/s/pilot/").html


def test_consent_to_a_text_that_has_since_changed_is_asked_again(study):
    visitor = Visitor()
    visitor.open("/s/pilot/")
    change_protocol(study, consent="New terms.")
    assert "This text has just changed" in visitor.submit().text
    assert not Respondent.objects.exists()
    assert "About you" in visitor.submit().text


def test_withdrawing_deletes_the_answers_frees_the_place_and_brings_a_refit(study):
    recruit(study, target=1)
    visitor = Visitor()
    visitor.start()
    link = visitor.finish().address + "withdraw/"
    assert link in visitor.page.html
    fit_now(study)
    visitor.open(link)
    assert "You have finished" in visitor.submit(answer="a").text
    assert (Answer.objects.count(), request_fits(study)) == (15, [])

    visitor.open(link)
    assert "Your answers have been deleted" in visitor.submit(answer="b").text
    assert (Answer.objects.count(), Respondent.objects.get().background) == (0, {})
    assert Ledger.objects.get().places == {"everyone": 0}
    assert request_fits(study)
    assert "Question 1" in Visitor().start().text


def test_erasing_by_panel_id_leaves_no_trace_of_it_and_spares_the_others(study):
    recruit(study, **panel_settings(passed_through=["session"]))
    for person in ("forget-me", "keep-me"):
        visitor = Visitor()
        visitor.start(f"/s/pilot/?id={person}&session={person}-1")
        visitor.submit()
    assert "forget-me" in everything_stored()
    assert (erase(study, ""), erase(study, " forget-me ")) == (0, 1)
    assert "forget-me" not in everything_stored()
    assert Answer.objects.get().respondent.panel_id == "keep-me"


def test_panel_ids_and_tokens_stay_out_of_exports(study, tmp_path):
    recruit(study, **panel_settings())
    visitor = Visitor()
    visitor.start("/s/pilot/?id=secret-id")
    visitor.finish()
    exported = "".join(path.read_text() for path in export_study(study, tmp_path).paths)
    person = Respondent.objects.get()
    assert person.code in exported
    assert "secret-id" not in exported
    assert person.token not in exported


def test_no_ip_address_is_stored(study):
    client = Client(REMOTE_ADDR="192.0.2.77", headers={"X-Forwarded-For": "192.0.2.78"})
    client.post("/s/pilot/", {"answer": "a"}, follow=True)
    assert Respondent.objects.exists()
    assert "192.0.2." not in everything_stored()


def test_someone_who_declined_cannot_agree_to_a_text_that_they_have_not_seen(study):
    visitor = Visitor()
    page = visitor.open("/s/pilot/")
    visitor.submit(answer="b")
    assert "just changed" in visitor.submit(page, digest="of an older text").text
    assert Respondent.objects.get().status == "no_consent"
