from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from surveyapp.api.models import Token
from surveyapp.api.tokens import create_token

STUDIES = "/api/v1/studies/"


@pytest.fixture
def user(django_user_model):
    return django_user_model.objects.create_user("analyst")


def get(client, key):
    return client.get(STUDIES, headers={"Authorization": f"Token {key}"})


def test_the_command_prints_a_working_key_alone_and_stores_only_its_hash(user, client, capsys):
    call_command("token", "create", "analyst")
    key = capsys.readouterr().out.removesuffix("\n")
    assert key.isalnum()
    assert get(client, key).status_code == 200
    assert key not in str(Token.objects.values().get())
    assert (Token.objects.get().expiry - timezone.now()).days == 364


def test_a_token_takes_a_name_and_a_lifetime(user):
    call_command("token", "create", "analyst", "--name", "R scripts", "--days", "7")
    token = Token.objects.get()
    assert (token.name, (token.expiry - timezone.now()).days) == ("R scripts", 6)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nobody"], "no user named nobody"),
        (["analyst", "--days", "0"], "from 1 to 3,650 days"),
        (["analyst", "--days", "99999999999"], "from 1 to 3,650 days"),
        (["analyst", "--name", "x" * 101], "1 to 100 characters"),
    ],
)
def test_a_bad_request_for_a_token_names_its_cause(user, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        call_command("token", "create", *arguments)
    assert not Token.objects.exists()


def test_being_signed_in_does_not_stand_in_for_a_token(admin_client):
    response = admin_client.get(STUDIES)
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Token")
    assert response.json()["code"] == "not_authenticated"


@pytest.mark.parametrize("key", ["", "0" * 64, "two words", "clé", "a\0b"])
def test_a_wrong_key_is_refused(db, client, key):
    response = get(client, key)
    assert (response.status_code, response.json()["code"]) == (401, "authentication_failed")


def test_an_expired_token_is_refused(user, client):
    key = create_token(user)
    Token.objects.update(expiry=timezone.now() - timedelta(seconds=1))
    assert get(client, key).status_code == 401


def test_a_deactivated_users_token_is_refused(user, client):
    key = create_token(user)
    user.is_active = False
    user.save()
    assert get(client, key).status_code == 401
