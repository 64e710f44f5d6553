import io
import json
import logging
import secrets
import sys
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.db import IntegrityError, transaction
from django.db.models import F
from django.test import Client

from estimation.errors import InputError
from surveyapp import environment
from surveyapp.api.tokens import create_token
from surveyapp.dashboard.first_run import set_up_path
from surveyapp.fieldwork.pages import entry
from surveyapp.hosting.logs import TokenHidingFormatter
from tests.support.services import free_port, run, user_env
from tests.support.studies import make_study, one_version, panel_settings, recruit
from tests.support.visitor import Visitor

PUBLIC = "survey.example.org"


@pytest.mark.once
def test_djangos_deployment_check_finds_nothing_in_production(tmp_path):
    env = user_env(
        DATABASE_URL=f"postgres://nobody@127.0.0.1:{free_port()}/unused",
        SECRET_KEY=secrets.token_urlsafe(48),
        ALLOWED_HOSTS=PUBLIC,
        HEALTHWEIGHTS_DATA=tmp_path,
    )
    result = run("healthweights", "check", "--deploy", "--fail-level", "WARNING", env=env)
    assert "no issues (0 silenced)" in result.stdout, result.stderr


@pytest.mark.parametrize("key", ["short", "ab" * 40, "django-insecure-" + "abcdefgh" * 8])
def test_production_refuses_a_weak_secret_key(monkeypatch, key):
    monkeypatch.setenv("DATABASE_URL", "postgres://127.0.0.1/unused")
    monkeypatch.setenv("SECRET_KEY", key)
    with pytest.raises(InputError, match="too easy to guess"):
        environment.secret_key()


def test_production_sends_the_public_to_https_but_not_its_own_machine(admin_user, settings):
    settings.ALLOWED_HOSTS = [PUBLIC, "localhost"]
    settings.SECURE_SSL_REDIRECT = settings.CSRF_COOKIE_SECURE = True
    settings.SECURE_HSTS_SECONDS = 60

    def get(address, host=PUBLIC, path="/admin/login/", **headers):
        return Client(REMOTE_ADDR=address).get(path, headers={"Host": host, **headers})

    for plain in (get("192.0.2.1"), get("127.0.0.1", x_forwarded_proto="http")):
        assert plain["Location"] == f"https://{PUBLIC}/admin/login/"
    assert get("192.0.2.1", path="/healthz").status_code == 200
    for local in (get("127.0.0.1"), get("192.0.2.1", host="localhost:8000")):
        assert not local.cookies["csrftoken"]["secure"]
        assert "Strict-Transport-Security" not in local
    secure = get("127.0.0.1", x_forwarded_proto="https")
    assert secure.cookies["csrftoken"]["secure"]
    assert "Strict-Transport-Security" in secure


def policy(response):
    rules = (rule.split() for rule in response["Content-Security-Policy"].split(";"))
    return {name: sources for name, *sources in rules}


def test_every_response_has_a_policy_and_only_the_survey_may_be_framed(client, study):
    for path in ("/admin/login/", "/api/v1/studies/", "/absent", "/static/survey/survey.css"):
        rules = policy(client.get(path))
        assert rules["default-src"] == rules["frame-ancestors"] == ["'none'"]
        assert rules["script-src"] == rules["style-src"] == rules["form-action"] == ["'self'"]
    survey = client.get("/s/pilot/")
    assert policy(survey)["script-src"] == ["'self'"]
    assert not {"frame-ancestors", "form-action"} & set(policy(survey))
    assert "X-Frame-Options" not in survey


def test_a_drawing_may_style_itself_but_run_nothing(client):
    rules = policy(client.get("/static/survey/icon.svg"))
    assert rules["style-src"] == ["'unsafe-inline'"]
    assert rules["default-src"] == ["'none'"]
    assert "script-src" not in rules


def sign_in(password, username="admin", address="192.0.2.1", **headers):
    form = {"username": username, "password": password}
    return Client(REMOTE_ADDR=address).post("/admin/login/", form, headers=headers)


def test_wrong_passwords_lock_one_name_at_one_address_for_a_while(admin_user, django_user_model):
    django_user_model.objects.create_superuser("neighbour", password="password")
    assert [sign_in("a guess").status_code for _ in range(5)] == [200] * 4 + [429]
    locked = sign_in("password")
    assert "Too many wrong passwords" in locked.text
    assert "sessionid" not in locked.cookies
    assert "a guess" not in str(list(AccessAttempt.objects.values()))
    assert sign_in("password", username="neighbour").status_code == 302
    assert sign_in("password", address="192.0.2.2").status_code == 302
    assert Client().login(username="admin", password="password")
    assert not Client().login(username="admin", password="a guess")

    for minutes, status in ((14, 429), (2, 302)):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes))
        assert sign_in("password").status_code == status


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.9", "127.0.0.1"),
        (1, "198.51.100.1, 192.0.2.9", "192.0.2.9"),
        (2, "198.51.100.1, 192.0.2.9:4711, 203.0.113.1", "192.0.2.9"),
        (2, "192.0.2.9", "127.0.0.1"),
        (1, "unknown", "127.0.0.1"),
        (1, "[2001:db8:0:1::7]:4711", "2001:db8:0:1::"),
        (1, "::ffff:192.0.2.9", "192.0.2.9"),
    ],
)
def test_only_trusted_proxies_name_the_client(admin_user, settings, proxies, forwarded, address):
    settings.TRUSTED_PROXIES = proxies
    sign_in("a guess", address="127.0.0.1", x_forwarded_for=forwarded)
    assert AccessAttempt.objects.get().ip_address == address


def test_the_api_counts_clients_behind_a_proxy_apart(db, settings):
    settings.TRUSTED_PROXIES = 1
    client = Client()

    def status(address):
        return client.get(
            "/api/v1/studies/pilot/releases/", headers={"X-Forwarded-For": address}
        ).status_code

    assert [status("192.0.2.1") for _ in range(61)].index(429) == 60
    assert status("192.0.2.2") != 429


class Unread:
    def read(self, *size):
        pytest.fail("The body was read.")

    readline = read


@pytest.mark.parametrize(
    ("path", "size", "signed_in"),
    [
        ("/s/pilot/", 100_001, True),
        ("/admin/login/", 100_001, True),
        ("/admin/new-study/", 100_001, False),
        ("/admin/new-study/", 501_000_001, True),
        ("/api/v1/yld/", 5_000_001, True),
    ],
)
def test_an_oversized_request_is_refused_unread(admin_client, path, size, signed_in):
    client = admin_client if signed_in else Client()
    client.handler.enforce_csrf_checks = True
    response = client.post(path, CONTENT_LENGTH=str(size), **{"wsgi.input": Unread()})
    assert response.status_code == 413
    if path.startswith("/api/"):
        assert response.json()["code"] == "too_large"


def test_someone_signed_in_may_send_more(admin_client, admin_user):
    assert admin_client.post("/admin/new-study/", {"padding": "x" * 200_000}).status_code != 413
    body = {"weights": "gbd2013", "rows": [{"state": "unknown", "prevalence": 1}]}
    padded = json.dumps(body) + " " * 4_000_000
    token = {"Authorization": f"Token {create_token(admin_user)}"}
    response = Client(headers=token).post("/api/v1/yld/", padded, "application/json")
    assert "unknown" in response.json()["detail"]


def test_a_form_that_is_cut_short_is_not_stored_as_another_answer(client, db):
    study = make_study(versions=one_version({"type": "vas", "count": 2}))
    visitor = Visitor()
    visitor.open("/s/pilot/")
    visitor.submit()
    page = visitor.submit()
    body = f"turn={study.respondents.get().turn}&answer=75".encode()

    def post(sent):
        form = "application/x-www-form-urlencoded"
        return client.post(page.address, body, form, **{"wsgi.input": io.BytesIO(sent)})

    assert [post(sent).status_code for sent in (body[:-1], body)] == [400, 303]
    assert [answer.value for answer in study.answers.all()] == [75]


@pytest.mark.parametrize("way_in", ["open", "panel"])
def test_an_address_is_limited_in_new_starts_alone(study, settings, way_in, log):
    if way_in == "panel":
        recruit(study, **panel_settings())
    settings.STARTS_PER_HOUR = 2

    def start(person, address="127.0.0.1"):
        form = Visitor().open("/s/pilot/?id=new").defaults() | {"ticket": person}
        return Client(REMOTE_ADDR=address).post(f"/s/pilot/?id={person}", form)

    first = start("ann")
    assert [start(person).status_code for person in ("bo", "cy")] == [303, 429]
    assert study.respondents.count() == 2
    assert "HEALTHWEIGHTS_PROXIES" in log.getvalue()
    assert start("ann")["Location"] == first["Location"]
    visitor = Visitor()
    before = visitor.open(first["Location"])
    visitor.submit()
    assert visitor.page.status == 200
    assert visitor.page.text != before.text
    assert start("di", address="192.0.2.1").status_code == 303
    settings.STARTS_PER_HOUR = 0
    assert start("cy").status_code == 303


@pytest.fixture
def log(monkeypatch):
    """What the configured handler writes."""
    (handler,) = (h for h in logging.root.handlers if isinstance(h.formatter, TokenHidingFormatter))
    monkeypatch.setattr(handler, "stream", io.StringIO())
    return handler.stream


def test_no_secret_reaches_the_log(study, admin_user, log, monkeypatch):
    sample = recruit(study, **panel_settings())
    visitor = Visitor()
    visitor.open("/s/pilot/?id=panellist-77")
    visitor.submit()
    person, key = study.respondents.get(), create_token(admin_user)
    invitation = sample.invitations.create().token
    client = Client(enforce_csrf_checks=True, raise_request_exception=False)

    def fail(request, *details):
        raise RuntimeError(f"Lost {request.get_full_path()} for {person.token} with {key}")

    monkeypatch.setattr(entry, "_welcome", fail)
    for path in ("/s/pilot/?id=panellist-77", f"/s/pilot/i/{invitation}/"):
        assert client.get(path).status_code == 500
    assert client.post(set_up_path()).status_code == 403
    referrer = {"Referer": "https://panel.invalid/out?id=panellist-77"}
    assert client.post("/admin/login/", secure=True, headers=referrer).status_code == 403
    for _ in range(6):
        sign_in("open-sesame", username="typed-in-the-wrong-box")
    person.pk = person.token = None
    person.code = "another"
    with pytest.raises(IntegrityError) as clash, transaction.atomic():
        person.save()
    logging.getLogger("surveyapp").error("Not saved: %r", clash.value, exc_info=clash.value)

    text = log.getvalue()
    for event in ("RuntimeError: Lost /s/pilot/", "/admin/set-up/", "Referer", "IntegrityError"):
        assert event in text
    hidden = [study.respondents.get().token, invitation, key, set_up_path().split("/")[-2]]
    for secret in (*hidden, "panellist-77", "open-sesame", "typed-in-the-wrong-box"):
        assert secret not in text


@pytest.mark.once
def test_celery_hides_secrets_too(tmp_path):
    program = """
import logging
from surveyapp.celery import app
app.log.setup(loglevel=logging.WARNING)
for name in ("celery.app.trace", "celery.task"):
    logging.getLogger(name).error("redis://:sesame@127.0.0.1 DETAIL:  Key (panel_id)=(sesame)")
"""
    result = run(sys.executable, "-c", program, env=user_env(HEALTHWEIGHTS_DATA=tmp_path))
    assert result.stderr.count("redis://:[hidden]@127.0.0.1 DETAIL: [hidden]\n") == 2
