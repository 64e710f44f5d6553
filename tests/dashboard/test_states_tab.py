import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from surveyapp.fieldwork.editing.states import edit_state, replace_states
from surveyapp.fieldwork.models import Ledger
from surveyapp.studies.creation import create_study
from surveyapp.studies.protocol_files import load_protocol
from tests.support.studies import small_states

TAB = "/admin/studies/pilot/states/"
IMPORTS = "/admin/studies/pilot/imports/"
STATES = "key;name;description\n007;Céphalée;Has headaches.\nS1;Cough;Coughs often.\n"
PAIRS = b"respondent,winner,loser\n1,s0,s1\n1,s2,s3\n2,s1,s4\n"


@pytest.fixture(autouse=True)
def data_folder(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path


def preview(client, text=STATES):
    file = SimpleUploadedFile("states.csv", text.encode("utf-16"))
    return client.post(TAB + "upload/", {"file": file})


def confirm(client, page, **choice):
    data = {"token": page.context["token"]} | choice
    return client.post(page.request["PATH_INFO"], data, follow=True)


def offer(client, survey="Paper", content=PAIRS):
    return client.post(IMPORTS, {"survey": survey, "files": SimpleUploadedFile("a.csv", content)})


def answer(study, source="survey"):
    person = study.respondents.create(sample=study.samples.get(), source=source)
    state = study.states.get(key="s0")
    study.answers.create(respondent=person, position=1, state=state, language="en")
    return state


def remove(client, *keys):
    return client.post(TAB + "remove/", {"keys": "\r\n".join(keys)}, follow=True).text


def test_a_file_adds_only_its_new_states_once_confirmed_and_level_with_the_rest(owner, study):
    counts = {"pairs": {str(state.pk): 40 for state in study.states.all()}}
    Ledger.objects.create(sample=study.samples.get(), source="survey", counts=counts)
    page = preview(owner)
    assert "2 states, 1 new" in page.text
    assert study.states.count() == 10
    confirm(owner, page)
    added = study.states.get(key="007")
    assert (added.name, study.states.count()) == ("Céphalée", 11)
    assert Ledger.objects.get().counts["pairs"][str(added.pk)] == 40
    assert study.audit_entries.first().summary.startswith("Added 1 state")
    assert "already used" in confirm(owner, page).text
    assert "1 of 11" in owner.get(TAB, {"q": "HEADACHES"}).text


def test_errors_name_their_row_and_a_stale_preview_is_refused(owner, study):
    assert "row 4" in preview(owner, STATES + "007;Again;Twice.\n").text
    page = preview(owner)
    remove(owner, "s1")
    assert "changed since this preview" in confirm(owner, page).text


def test_only_real_answers_stop_a_replacement(owner, study):
    rows = "".join(f"n{i};New {i};Has trouble {i}.\n" for i in range(12))
    answer(study, "simulated")
    page = confirm(owner, preview(owner, STATES + rows + "s0;Zero;None.\n"), replace="")
    assert "Dropped 1 simulated" in page.text
    answer(study)
    assert "cannot be replaced" in confirm(owner, preview(owner), replace="").text
    assert study.states.count() == 15


def test_an_answered_state_is_retired_and_an_open_study_stays_able_to_run(owner, study):
    answer(study)
    remove(owner, "s0", "s1")
    assert list(study.states.filter(key__in=["s0", "s1"]).values_list("key", "retired")) == [
        ("s0", True)
    ]
    assert "would meet this at once" in remove(owner, *(f"s{i}" for i in range(2, 10)))
    assert study.states.count() == 9


def test_a_variant_is_made_only_once_confirmed(owner, study):
    url = f"{TAB}{answer(study).pk}/"
    data = {"name": "Renamed", "description": "New.", "framings": "both", "phe": "True"}
    assert "Make a variant" in owner.post(url, data).text
    assert not study.states.filter(name="Renamed").exists()
    owner.post(url, data | {"variant": ""})
    assert study.states.get(key="s0_v2").wordings.get().description == "New."


def test_a_whole_category_is_added_from_the_catalogue(owner, study):
    category, states = owner.get(TAB + "catalogue/").context["categories"][0]
    owner.post(TAB + "catalogue/", {"category": category})
    assert study.states.filter(catalogue="starter").count() == len(states) > 0


def test_one_own_weight_keeps_the_published_ones_and_a_replacement_keeps_the_ends(db):
    study = create_study("korea", load_protocol("korea-2016-web"))
    state = study.states.first()
    edit_state(state, str(state.wordings.get(language="en")), reference_weight=0.5)
    assert len(study.pool().weights) == 235
    replace_states(study, small_states())
    assert study.states.filter(key__in=["dead", "full-health"]).count() == 2


def test_an_analyst_sees_the_states_and_cannot_change_them(sign_in):
    client = sign_in("analyst")
    assert "trouble [s3]" in client.get(TAB).text
    assert client.post(TAB + "remove/", {"keys": "s1"}).status_code == 403
    assert offer(client).status_code == 403


def test_another_survey_is_pooled_once_confirmed_and_never_twice(owner, study):
    page = offer(owner)
    assert (page.context["kinds"], study.answers.count()) == ([("pairs", 3)], 0)
    [listed] = confirm(owner, page).context["surveys"]
    assert (listed["name"], listed["people"], listed["rows"]) == ("Paper", 2, 3)
    assert "already has all" in offer(owner).text
    assert "count twice" in offer(owner, "Renamed").text
    assert "has no state" in offer(owner, content=PAIRS + b"3,s1,gout\n").text
    confirm(owner, offer(owner, "Phone", PAIRS.replace(b"s1", b"s9")))
    assert (study.respondents.count(), study.answers.count()) == (4, 6)
