import pytest
from django.contrib.auth.models import User
from django.test import Client

from surveyapp.dashboard.first_run import set_up_path

pytestmark = pytest.mark.django_db
FORM = {"username": "lead", "password1": "a long walk home", "password2": "a long walk home"}


def test_the_link_makes_one_administrator_and_signs_them_in(client):
    assert "no account yet" in client.get("/admin/login/").text
    assert "No studies yet" in client.post(set_up_path(), FORM, follow=True).text
    assert Client().post(set_up_path(), FORM | {"username": "late"}).status_code == 404
    assert list(User.objects.values_list("username", "is_superuser")) == [("lead", True)]
    assert "no account yet" not in Client().get("/admin/login/").text


def test_another_installations_link_and_a_weak_password_make_nobody(client, settings):
    other = set_up_path()
    settings.SECRET_KEY = "another installation"
    assert client.post(other, FORM).status_code == 404
    assert set_up_path() not in client.get("/admin/login/").text
    weak = FORM | {"password1": "abc", "password2": "abc"}
    assert "too short" in client.post(set_up_path(), weak).text
    assert not User.objects.exists()
