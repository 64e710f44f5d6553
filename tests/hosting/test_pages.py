from django.contrib.auth.models import User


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
