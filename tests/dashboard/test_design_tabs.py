"""The Versions tab and the analysis settings."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from surveyapp.dashboard.versions.blocks import BlockForm
from surveyapp.fieldwork.simulator import simulate
from surveyapp.studies.protocol_files import PRESETS, load_protocol

VERSIONS = "/admin/studies/pilot/versions/"
SETTINGS = "/admin/studies/pilot/analysis/"
PAIRS = {"type": "pair", "block0-count": 4, "block0-framing": "chronic", "block0-retest_share": 0}


def shares(study):
    study.refresh_from_db()
    return {version.name: version.share for version in study.protocol.versions}


def posted(form):
    """What a browser sends for an untouched form."""
    values = {field.html_name: field.value() for field in form}
    return {
        name: value for name, value in values.items() if value is not None and value is not False
    }


@pytest.mark.parametrize("preset", PRESETS)
def test_every_presets_blocks_survive_their_form(preset):
    for version in load_protocol(preset).versions:
        for block in version.blocks:
            shown = BlockForm(block.type, 0, initial=block.model_dump())
            form = BlockForm(block.type, 0, posted(shown))
            assert form.is_valid(), form.errors
            assert form.block() == block.model_dump(mode="json")


def test_adding_and_removing_a_version_rescales_the_others(owner, study):
    owner.post(VERSIONS + "new/", PAIRS | {"name": "short", "save": ""})
    expected = {"chronic": 0.3, "temporary": 0.225, "phe": 0.225, "short": 0.25}
    assert shares(study) == pytest.approx(expected)
    assert study.protocol.version("short").blocks[0].count == 4
    owner.post(VERSIONS + "remove/short/")
    assert shares(study) == pytest.approx({"chronic": 0.4, "temporary": 0.3, "phe": 0.3})


def test_adding_a_block_keeps_what_was_typed_and_saves_nothing(owner, study):
    before = study.protocol
    form = PAIRS | {"name": "typed", "add": "", "new_type": "sg"}
    context = owner.post(VERSIONS + "edit/chronic/", form).context
    typed = [(block.kind, block["count"].value()) for block in context["blocks"]]
    assert typed == [("pair", "4"), ("sg", 1)]
    assert context["form"]["name"].value() == "typed"
    study.refresh_from_db()
    assert study.protocol == before


def test_a_version_in_use_keeps_its_questions_but_not_its_share(owner, study):
    study.respondents.create(sample=study.samples.get(), version="chronic")
    edit = owner.post(VERSIONS + "edit/chronic/", PAIRS | {"name": "chronic", "save": ""})
    removal = owner.post(VERSIONS + "remove/chronic/", follow=True)
    for response in (edit, removal):
        assert "People have been given version chronic" in response.text
    new = {"share-chronic": 50, "share-temporary": 30, "share-phe": 30}
    assert "add up to 110%" in owner.post(VERSIONS + "shares/", new).text
    owner.post(VERSIONS + "shares/", new | {"share-phe": 20})
    assert shares(study) == {"chronic": 0.5, "temporary": 0.3, "phe": 0.2}
    assert study.protocol.version("chronic").blocks[0].count == 15


def test_an_impossible_block_is_explained(owner):
    form = PAIRS | {
        "name": "x",
        "save": "",
        "block0-framing": "temporary",
        "block0-endpoints": "on",
    }
    assert "nobody is dead for a week" in owner.post(VERSIONS + "new/", form).text


def test_untouched_settings_change_nothing(owner, study):
    entries = study.audit_entries.count()
    assert owner.post(SETTINGS, posted(owner.get(SETTINGS).context["form"])).status_code == 302
    assert study.audit_entries.count() == entries


def test_settings_are_saved_with_the_main_method_first(owner, study):
    form = posted(owner.get(SETTINGS).context["form"])
    owner.post(SETTINGS, form | {"main": "phe", "others": ["loess", "phe"], "by": "sex"})
    study.refresh_from_db()
    assert (study.protocol.analysis.methods, study.protocol.analysis.by) == (
        ["phe", "loess"],
        "sex",
    )
    assert study.audit_entries.first().summary == "Changed the analysis: by, methods."


def test_an_uploaded_value_set_is_kept_through_later_saves(owner, study):
    terms = [f"{code}{level}" for code in ("MO", "SC", "UA", "PD", "AD") for level in (2, 3, 4, 5)]
    rows = "term,coefficient\n" + "".join(f"{term},-0.0{term[-1]}\n" for term in terms)
    for file in ({"value_set_file": SimpleUploadedFile("own.csv", rows.encode())}, {"seed": 5}):
        response = owner.post(SETTINGS, posted(owner.get(SETTINGS).context["form"]) | file)
        assert response.status_code == 302, response.context["form"].errors
    study.refresh_from_db()
    assert study.protocol.analysis.value_set["PD4"] == -0.04


def test_simulated_people_go_with_their_version_and_stay_for_a_new_share(owner, study):
    simulate(study, 10)
    owner.post(VERSIONS + "shares/", {"share-chronic": 50, "share-temporary": 30, "share-phe": 20})
    assert study.respondents.count() == 10
    owner.post(VERSIONS + "remove/chronic/")
    assert study.respondents.count() == 6
    study.refresh_from_db()
    simulate(study, 10)
    assert study.respondents.count() == 16
