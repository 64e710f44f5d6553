"""Every route of every tab, found from AREAS so that a new one is covered unasked."""

import re
from importlib import import_module

import pytest
from django.contrib.admin.models import ADDITION, LogEntry
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from surveyapp.dashboard.areas import AREAS
from tests.support.fits import good_fit
from tests.support.studies import make_study

ROUTES = [
    (area, url) for area in AREAS for url in import_module(f"surveyapp.dashboard.{area.name}").urls
]
WORDS = {
    "version": "phe",
    "sample": "main",
    "code": "en",
    "key": "age",
    "extension": "csv",
    "form": "csv",
}
FORM = {"action": "close", "role": "owner", "led": "on", "username": "analyst", "set": "sex"}
FAR = 900_000


def address(url, slug, pk=1):
    arguments = {
        name: pk if converter.regex == "[0-9]+" else WORDS.get(name, "weights")
        for name, converter in url.pattern.converters.items()
    }
    return reverse(f"admin:{url.name}", kwargs={"slug": slug} | arguments)


def addresses(url, study):
    """With the id of each kind of object, since a route does not say which kind it takes."""
    kinds = (study.samples, study.states, study.memberships, study.fits, study.respondents)
    return {address(url, study.slug, kind.first().pk) for kind in kinds}


def visit(client, address):
    """By GET and POST, which must write nothing."""
    with CaptureQueriesContext(connection) as queries:
        responses = [client.get(address), client.post(address, FORM)]
    writes = [q["sql"] for q in queries if re.match("INSERT|UPDATE|DELETE", q["sql"])]
    assert not writes, address
    return responses


@pytest.fixture
def other(study, django_user_model):
    other = make_study("other")
    other.title = "Hidden title"
    other.save()
    for each in (study, other):
        good_fit(each)
        each.respondents.create(sample=each.samples.get())
        each.memberships.create(user=django_user_model.objects.create(username=each.slug + "-lead"))
    return other


def test_a_visitor_who_is_not_signed_in_is_sent_to_sign_in(client, other):
    for _, url in ROUTES:
        for response in visit(client, min(addresses(url, other))):
            assert response.url.startswith("/admin/login/"), url


def test_the_owner_of_one_study_gets_nothing_of_another(owner, other):
    for _, url in ROUTES:
        for response in visit(owner, min(addresses(url, other))):
            assert response.status_code in (404, 405), url
            assert "Hidden title" not in response.text


def test_another_studys_objects_are_not_found_under_ones_own_address(owner, study, other):
    # Kinds of object share ids, so these get one that nothing in the owner's study has.
    other.samples.create(pk=FAR, slug="far", name="Far")
    other.states.create(pk=FAR, key="far", name="Far")
    other.memberships.create(pk=FAR, user=study.memberships.first().user, role="analyst")
    other.respondents.create(pk=FAR, sample_id=FAR)
    good_fit(other, pk=FAR)
    for _, url in ROUTES:
        if "<int:" in str(url.pattern):
            for response in visit(owner, address(url, "pilot", FAR)):
                assert response.status_code in (404, 405), url


@pytest.mark.parametrize("role", ["analyst", "interviewer"])
def test_analysts_and_interviewers_change_nothing_and_see_only_their_tabs(
    sign_in, study, other, role
):
    client = sign_in(role)
    for area, url in ROUTES:
        for each in addresses(url, study):
            statuses = {response.status_code for response in visit(client, each)}
            if role not in area.roles:
                assert statuses <= {403, 405}, each


def test_an_interviewer_sees_no_weight(sign_in, study, other):
    assert "weights.svg" not in sign_in("interviewer").get("/admin/studies/pilot/").text
    client = sign_in("analyst")
    assert client.get("/admin/studies/pilot/publish/").status_code == 200
    client.force_login(study.memberships.get(role="interviewer").user)
    for _, url in ROUTES:
        if "fit_id" in url.pattern.converters:
            assert client.get(address(url, "pilot", study.fits.get().pk)).status_code == 403, url


def test_djangos_own_pages_show_an_owner_no_other_study_or_account(owner, other):
    user = other.memberships.get().user
    LogEntry.objects.log_actions(user.pk, [other], ADDITION)
    assert "Hidden title" not in owner.get("/admin/").text
    for path in (
        "auth/",
        "auth/user/",
        "auth/user/add/",
        *(f"auth/user/{user.pk}/{part}/" for part in ("change", "password", "history", "delete")),
        "auth/group/",
        "studies/study/",
        "autocomplete/?app_label=studies&model_name=membership&field_name=user",
        "autocomplete/?app_label=studies&model_name=membership&field_name=study",
    ):
        for response in visit(owner, "/admin/" + path):
            assert response.status_code in (403, 404, 405), path
