import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from surveyapp.studies.models import Study

STATES = "key;name;description\n007;Céphalée;Has headaches.\nb;Cough;Coughs often.\n"


def submit(client, content=None, **fields):
    data = {"title": "Wave two", "slug": "wave-2", "preset": "europe-2015"} | fields
    if content is not None:
        data["states"] = SimpleUploadedFile("states.csv", content)
    return client.post("/admin/new-study/", data, follow=True)


def test_an_empty_installation_invites_a_first_study(admin_client):
    assert "No studies yet" in admin_client.get("/admin/").text


def test_the_creator_owns_a_draft_with_the_catalogue_and_is_told_about_its_wording(sign_in):
    page = submit(sign_in(None)).text
    study = Study.objects.get(slug="wave-2")
    assert (study.title, study.status, study.states.count()) == ("Wave two", "draft", 235)
    assert list(study.memberships.values_list("user__username", "role")) == [("outsider", "owner")]
    assert "model-written" in page


def test_a_states_file_replaces_the_catalogue(owner):
    submit(owner, STATES.encode("utf-16"))
    states = Study.objects.get(slug="wave-2").states
    assert list(states.values_list("key", "name")) == [("007", "Céphalée"), ("b", "Cough")]


@pytest.mark.parametrize(
    ("content", "fields", "cause"),
    [
        (None, {"slug": "pilot"}, "already exists"),
        (None, {"slug": "two words"}, "no spaces"),
        (None, {"preset": "own.toml"}, "valid choice"),
        (b"colour,size\nred,1\n", {}, "states.csv"),
        (STATES.encode(), {"slug": "pilot"}, "Choose your file again"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_stored(owner, content, fields, cause):
    assert cause in submit(owner, content, **fields).text
    assert Study.objects.count() == 1
