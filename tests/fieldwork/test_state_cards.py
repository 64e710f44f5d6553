from dataclasses import replace

import pytest
from django.template.loader import render_to_string

from estimation.published import catalogue
from surveyapp.fieldwork.experts.cards import state_card
from surveyapp.studies.languages import speaking
from surveyapp.studies.texts import source_texts
from tests.support.studies import make_study, small_states

pytestmark = pytest.mark.django_db


@pytest.fixture
def dutch():
    return make_study(states=catalogue("dutch"), opened=False)


def shown(study, key, language="en"):
    with speaking(study, language):
        card = state_card(study.states.get(key=key), language)
        return render_to_string("survey/experts/card.html", {"card": card})


def test_a_card_gives_the_stage_the_other_stages_and_each_part_of_a_mixture(dutch):
    card = state_card(dutch.states.get(key="14.3"), "en")  # 233123 and 333133
    assert (card.title, card.description) == ("Dementia: severe", "")
    assert card.other_stages == ["Dementia: mild", "Dementia: moderate"]
    assert [group.percent for group in card.groups] == ["50", "50"]
    assert [level for level, _ in card.groups[0].problems] == [2, 3, 3, 2, 3]
    assert card.groups[1].problems[0] == (3, "Cannot get out of bed")
    assert card.groups[1].unaffected == ["pain"]


def test_only_an_annual_profile_speaks_of_weeks(dutch):
    assert "2 of 52" in shown(dutch, "31.1P")
    assert "of 52" not in shown(dutch, "14.3")


@pytest.mark.parametrize("profile", ["", "21345", "999999"])
def test_a_state_without_a_six_level_profile_shows_its_name_and_description_as_text(profile):
    states = small_states(profile=profile)
    study = make_study(states=[replace(states[0], name="<b>Gout"), *states[1:]], opened=False)
    html = shown(study, "s0")
    assert "&lt;b&gt;Gout" in html
    assert "[s0]" in html
    assert "stage-group" not in html


def test_a_card_in_another_language_shows_no_english():
    states = small_states(series="gout", profile="211111")
    states[0].descriptions["nl"] = "Lichte jicht"
    states[1].descriptions["nl"] = "Zware jicht"
    html = shown(make_study(states=states, opened=False), "s0", "nl")
    for text in ("Lichte jicht", "Zware jicht", "Vindt lopen wat moeilijk"):
        assert text in html
    for text in ("Disease", "trouble", "stages"):
        assert text not in html


def test_a_survey_without_a_panel_need_not_translate_the_cards(dutch):
    assert "Cannot get out of bed" not in source_texts(dutch.protocol)
