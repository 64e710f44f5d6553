import pytest
from django.contrib.auth.models import User
from django.template.loader import render_to_string
from django.test import Client

from surveyapp.api.models import Token
from surveyapp.api.tokens import create_token
from surveyapp.fieldwork.withdrawal import erase
from surveyapp.studies import audit
from tests.support.studies import panel_settings, recruit

TEAM, ACTIVITY = "/admin/studies/pilot/team/", "/admin/studies/pilot/activity/"


def roles(study):
    return dict(study.memberships.values_list("user__username", "role"))


def test_an_owner_adds_promotes_and_removes_a_member_and_each_step_is_logged(study, owner):
    User.objects.create_user("north", is_staff=True)
    owner.post(TEAM + "add/", {"username": "north", "role": "analyst"})
    pk = study.memberships.get(role="analyst").pk
    owner.post(f"{TEAM}{pk}/role/", {"role": "owner"})
    assert roles(study) == {"owner": "owner", "north": "owner"}
    owner.post(f"{TEAM}{pk}/remove/")
    assert roles(study) == {"owner": "owner"}
    assert [e.summary for e in owner.get(ACTIVITY, {"person": "owner"}).context["entries"]] == [
        "Removed north from the team.",
        "Changed the role of north from analyst to owner.",
        "Added north as analyst.",
    ]


@pytest.mark.parametrize("action", ["role", "remove"])
def test_the_last_owner_stays(study, owner, action):
    address = f"{TEAM}{study.memberships.get().pk}/{action}/"
    assert "is the last owner" in owner.post(address, {"role": "analyst"}, follow=True).text
    assert roles(study) == {"owner": "owner"}


def test_a_coordinator_cannot_make_themselves_owner(study, sign_in):
    client = sign_in("coordinator")
    client.post(f"{TEAM}{study.memberships.get().pk}/role/", {"role": "owner"})
    assert roles(study) == {"coordinator": "coordinator"}


def test_an_owner_cannot_readmit_an_account_that_is_barred_from_the_dashboard(owner):
    User.objects.create_user("barred")
    assert owner.post(TEAM + "add/", {"username": "barred", "role": "analyst"}).status_code == 400
    assert not User.objects.get(username="barred").is_staff


def test_activity_is_paged_and_keeps_its_filter(study, owner):
    study.audit_entries.all().delete()
    for number in range(51):
        audit.record(study, f"Change {number}.")
    assert "person=Command+line&amp;page=2" in owner.get(ACTIVITY, {"person": "Command line"}).text
    assert [e.summary for e in owner.get(ACTIVITY, {"page": 2}).context["entries"]] == ["Change 0."]


def test_the_log_holds_neither_panel_settings_nor_an_erased_id(study):
    study.audit_entries.all().delete()
    sample = recruit(study, **panel_settings())
    study.respondents.create(sample=sample, panel_id="P123")
    erase(study, "P123")
    assert [entry.summary for entry in study.audit_entries.all()] == [
        "Erased a respondent's answers and panel ID.",
        "Changed the sample Main: name, entry, panel.",
    ]


def test_a_key_is_shown_once_and_works_until_it_is_revoked(owner):
    key = owner.post("/admin/tokens/", {"name": "Laptop", "days": 30}).context["key"]
    api = Client(headers={"Authorization": f"Token {key}"})
    assert api.get("/api/v1/studies/").status_code == 200
    listed = owner.get("/admin/tokens/").text
    assert "Laptop" in listed
    assert key not in listed
    owner.post(f"/admin/tokens/{Token.objects.get().digest}/revoke/")
    assert api.get("/api/v1/studies/").status_code == 401


def test_another_users_token_is_neither_listed_nor_revoked(owner):
    create_token(User.objects.create_user("north"), "Theirs")
    assert "Theirs" not in owner.get("/admin/tokens/").text
    assert owner.post(f"/admin/tokens/{Token.objects.get().digest}/revoke/").status_code == 404


def test_error_pages_share_the_dashboards_look(owner):
    for address in ("/admin/nowhere/", "/admin/auth/user/"):
        assert "Back to your studies" in owner.get(address).text
    assert "dashboard.css" in render_to_string("500.html")
