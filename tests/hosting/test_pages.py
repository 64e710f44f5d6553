import pytest
from django.contrib.auth.models import User
from django.db import OperationalError, connection
from django.test import Client


def test_the_health_check_passes_when_the_database_answers(client, db):
    assert client.get("/healthz").json() == {"status": "ok"}


def test_a_coordinator_reaches_the_admin_from_the_front_door(browser, live_server):
    User.objects.create_superuser("coordinator", password="a long password")
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(live_server.url)
        page.fill("[name=username]", "coordinator")
        page.fill("[name=password]", "a long password")
        page.click("[type=submit]")
        page.wait_for_url(f"{live_server.url}/admin/")
    assert User.objects.get().last_login is not None


def test_the_health_check_fails_when_the_database_does_not(client, db):
    def refuse(*query):
        raise OperationalError("the server closed the connection")

    with connection.execute_wrapper(refuse):
        assert client.get("/healthz").status_code == 503


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_signing_in_behind_a_proxy_sets_secure_cookies_only_over_https(db, scheme):
    User.objects.create_superuser("coordinator", password="a long password")
    headers = {"X-Forwarded-Proto": scheme, "Host": "localhost", "Origin": f"{scheme}://localhost"}
    client = Client(enforce_csrf_checks=True, headers=headers)
    form = {"username": "coordinator", "password": "a long password"}
    form["csrfmiddlewaretoken"] = client.get("/admin/login/").cookies["csrftoken"].value
    cookies = client.post("/admin/login/", form).cookies
    assert bool(cookies["sessionid"]["secure"]) == (scheme == "https")
