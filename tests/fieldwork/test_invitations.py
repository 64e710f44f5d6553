import email
import email.policy
import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial
from io import BytesIO

import pandas as pd
import pytest
from aiosmtpd.controller import Controller
from django.db import connections
from django.utils import timezone

from estimation.errors import InputError
from surveyapp import environment
from surveyapp.fieldwork.invitations.inviting import (
    Invitee,
    failed,
    invite,
    mark_to_send,
    retry_failed,
)
from surveyapp.fieldwork.invitations.sending import send_due
from surveyapp.fieldwork.models import Mail, Respondent
from surveyapp.fieldwork.tasks import send_invitations
from surveyapp.studies.models import Sample, Study
from tests.support.studies import make_study

SITE = "https://survey.example.org"
TAB = "/admin/studies/pilot/invitations/main/"


class Mailbox:
    def __init__(self):
        self.messages, self.replies = [], {}

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.replies:
            envelope.rcpt_tos.append(address)
        return self.replies.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.SMTP))
        return "250 OK"

    @property
    def recipients(self):
        return sorted(message["To"].split("@")[0] for message in self.messages)


@pytest.fixture
def mailbox(settings):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    settings.EMAIL_HOST, settings.EMAIL_PORT, settings.EMAIL_USE_TLS = "127.0.0.1", port, False
    settings.DEFAULT_FROM_EMAIL = "survey@example.org"
    box = Mailbox()
    server = Controller(box, hostname="127.0.0.1", port=port, server_hostname="mail.invalid")
    server.start()
    yield box
    server.stop()


@pytest.fixture
def sample(db):
    samples = make_study().samples
    samples.update(recruitment_data={"entry": "invitation", "languages": ["en", "nl"]})
    return samples.get()


def marked(sample, *names, language=""):
    invite(sample, [Invitee(f"{name}@example.org", language) for name in names])
    mark_to_send(sample, "invitation", SITE)


def let_time_pass():
    Mail.objects.exclude(tried_at=None).update(tried_at=timezone.now() - timedelta(hours=1))


def test_a_pasted_list_is_emailed_with_links_that_work(admin_client, client, sample, mailbox):
    pasted = "a@example.org\r\nb@example.org, NL\r\n\r\nA@example.org\ten"
    page = admin_client.post(TAB, {"action": "list", "addresses": pasted}, follow=True)
    assert "added: 2. Duplicates skipped: 1" in page.text
    for _ in range(2):
        admin_client.post(TAB, {"action": "invitation"})
    assert not mailbox.messages
    send_invitations()
    assert mailbox.recipients == ["a", "b"]
    [link] = [word for word in mailbox.messages[1].get_content().split() if "://" in word]
    assert 'lang="nl"' in client.get(link).text


def test_bad_rows_are_named_and_nothing_is_stored(admin_client, sample):
    pasted = "a@example.org\nnobody\nc@example.org,xx"
    page = admin_client.post(TAB, {"action": "list", "addresses": pasted})
    assert "row 2, column email" in page.text
    assert "row 3, column language" in page.text
    assert not sample.invitations.exists()


@pytest.mark.parametrize(
    ("extension", "read"),
    [("csv", pd.read_csv), ("xlsx", partial(pd.read_excel, engine="calamine"))],
)
def test_anonymous_links_can_be_downloaded(admin_client, sample, extension, read):
    assert admin_client.post(TAB, {"action": "links", "count": "20001"}).status_code == 400
    admin_client.post(TAB, {"action": "links", "count": "3"})
    links = read(BytesIO(admin_client.get(f"{TAB}links.{extension}").content))["link"]
    assert [link.split("/")[-2] for link in links] == [i.token for i in sample.invitations.all()]
    assert len(links) == 3


def test_an_analyst_cannot_see_addresses(client, django_user_model, sample):
    user = django_user_model.objects.create_user("analyst", is_staff=True)
    sample.study.memberships.create(user=user, role="analyst")
    client.force_login(user)
    assert client.get(TAB).status_code == client.get(f"{TAB}links.csv").status_code == 403


def test_one_reminder_goes_to_those_still_undecided(sample, mailbox):
    statuses = ["active", "completed", "no_consent", "withdrawn", "lapsed"]
    marked(sample, *statuses, "silent")
    send_due()
    mailbox.messages.clear()
    for status, invitation in zip(statuses, sample.invitations.all(), strict=False):
        sample.respondents.create(study=sample.study, invitation=invitation, status=status)
    assert mark_to_send(sample, "reminder", SITE) == 3
    Respondent.objects.filter(status="active").update(status="completed")
    send_due()
    assert mailbox.recipients == ["lapsed", "silent"]
    assert mark_to_send(sample, "reminder", SITE) == 0


def test_a_translated_subject_cannot_add_headers(sample, mailbox):
    source = "Invitation to a survey about health"
    sample.study.translations.create(language="nl", source=source, text="Hé\r\nBcc: x@example.org")
    marked(sample, "a", language="nl")
    send_due()
    [message] = mailbox.messages
    assert (message["Subject"], message["Bcc"]) == ("Hé Bcc: x@example.org", None)


def test_refused_and_deferred_addresses_do_not_stop_the_rest(admin_client, sample, mailbox):
    mailbox.replies = {"a@example.org": "550 No such user", "b@example.org": "451 Later"}
    marked(sample, "a", "b", "c")
    send_due()
    assert mailbox.recipients == ["c"]
    assert "550 No such user" in admin_client.get(TAB).text
    mailbox.replies = {}
    let_time_pass()
    send_due()
    assert mailbox.recipients == ["b", "c"]


def test_an_outage_shows_and_loses_nothing(admin_client, sample, mailbox, settings):
    marked(sample, "a", "b")
    working = settings.EMAIL_PORT
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        settings.EMAIL_PORT = deaf.getsockname()[1]
        send_due()
    assert "2 messages are delayed" in admin_client.get(TAB).text
    settings.EMAIL_PORT = working
    let_time_pass()
    send_due()
    assert mailbox.recipients == ["a", "b"]


def test_a_message_cut_short_goes_again_only_on_request(sample, mailbox):
    marked(sample, "a")
    Mail.objects.update(status="sending", tried_at=timezone.now() - timedelta(hours=1))
    send_due()
    assert (mailbox.recipients, failed(sample).count()) == ([], 1)
    retry_failed(sample)
    send_due()
    assert mailbox.recipients == ["a"]


@pytest.mark.parametrize("model", [Study, Sample])
def test_messages_wait_while_closed(sample, mailbox, model):
    marked(sample, "a")
    model.objects.update(status="closed")
    send_due()
    assert not mailbox.messages
    model.objects.update(status="open")
    send_due()
    assert mailbox.recipients == ["a"]


def test_parallel_senders_send_each_message_once(transactional_db, sample, mailbox):
    names = [f"p{number:02}" for number in range(20)]
    marked(sample, *names)

    def send(_):
        send_due()
        connections.close_all()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(send, range(3)))
    assert mailbox.recipients == names


def test_the_tab_says_when_email_is_not_set_up(admin_client, sample):
    assert "Email is not set up" in admin_client.get(TAB).text
    assert admin_client.post(TAB, {"action": "invitation"}).status_code == 400


@pytest.mark.parametrize(
    ("name", "value"),
    [("EMAIL_FROM", ""), ("EMAIL_PORT", "x"), ("EMAIL_SECURITY", "yes"), ("EMAIL_USER", "me")],
)
def test_a_malformed_email_setting_is_named(monkeypatch, name, value):
    monkeypatch.setenv("EMAIL_HOST", "mail.invalid")
    monkeypatch.setenv("EMAIL_FROM", "Survey <survey@example.org>")
    monkeypatch.setenv(name, value)
    with pytest.raises(InputError, match=name):
        environment.mail_server()
