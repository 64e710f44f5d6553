import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from surveyapp.studies.models import Study


def submit(client, **fields):
    data = {"title": "Wave two", "slug": "wave-2", "preset": "europe-2015"} | fields
    return client.post("/admin/new-study/", data, follow=True)


def test_an_empty_installation_invites_a_first_study(admin_client):
    assert "No studies yet" in admin_client.get("/admin/").text


def test_the_creator_owns_a_draft_with_the_catalogue_and_is_told_about_its_wording(sign_in):
    page = submit(sign_in(None)).text
    study = Study.objects.get(slug="wave-2")
    assert (study.title, study.status, study.states.count()) == ("Wave two", "draft", 235)
    assert list(study.memberships.values_list("user__username", "role")) == [("outsider", "owner")]
    assert "model-written" in page


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"slug": "pilot"}, "already exists"),
        ({"slug": "two words"}, "no spaces"),
        ({"preset": "own.toml"}, "valid choice"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_stored(owner, fields, cause):
    assert cause in submit(owner, **fields).text
    assert Study.objects.count() == 1


def test_the_list_of_studies_takes_no_more_queries_as_it_grows(owner, django_assert_num_queries):
    with CaptureQueriesContext(connection) as first:
        owner.get("/admin/")
    count = len(first)
    submit(owner)
    with django_assert_num_queries(count):
        assert "Wave two" in owner.get("/admin/").text
