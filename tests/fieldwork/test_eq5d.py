from collections import Counter
from dataclasses import replace
from random import Random

import pandas as pd
import pytest
from django.test import Client

from estimation.eq5d.profiles import profile_state
from estimation.published import published_reference
from surveyapp.api.tokens import create_token
from surveyapp.fieldwork.allocation import deal
from surveyapp.fieldwork.dealer import Dealer
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.exporting import export_study
from surveyapp.results.refit import fit_now
from surveyapp.studies.creation import create_study
from surveyapp.studies.protocol_files import load_protocol
from tests.support.accessibility import NARROW, assert_accessible
from tests.support.studies import TEN_WEIGHTS, make_study, small_states
from tests.support.visitor import Visitor

LEVELS = {"mobility": 2, "self_care": 1, "activities": 3, "pain": 4, "anxiety": 5}


def eq5d_study(states=None, **protocol):
    return make_study(states=states, extends="eq5d-2017", **protocol)


def hands(study, people):
    pool, counts, rng = study.pool(), {}, Random(1)
    keys = {state.id: state.key for state in pool.states}
    dealt = [deal(study.protocol, Dealer(pool, counts, rng)) for _ in range(people)]
    return [(version, [keys[item.states[0]] for item in items]) for version, items in dealt]


def test_everyone_gets_a_state_from_each_quarter_of_the_published_weights_in_order(db):
    weights = published_reference("gbd2013").table["weight"]
    edges = weights.sort_values().iloc[[0, 58, 117, 176, 234]].tolist()
    dealt = hands(create_study("pilot", load_protocol("eq5d-2017")), 120)
    orders = Counter()
    for version, keys in dealt:
        shown = weights[keys].tolist()
        assert [edges[i] <= w <= edges[i + 1] for i, w in enumerate(sorted(shown))] == [True] * 4
        orders[version, shown == sorted(shown), shown == sorted(shown, reverse=True)] += 1
    assert orders["increasing", True, False] == orders["decreasing", False, True] == 40
    assert orders["random", False, False] > 30
    assert len({key for _, keys in dealt for key in keys}) == 235


@pytest.mark.parametrize("count", [10, 11, 15])
def test_states_with_no_weight_are_dealt_as_often_as_the_others(db, count):
    dealt = hands(eq5d_study(small_states(count)), 300)
    assert {len(set(keys)) for _, keys in dealt} == {4}
    seen = Counter(key for _, keys in dealt for key in keys)
    assert list(seen.values()) == pytest.approx([1200 / count] * count, rel=0.05)


def test_a_small_study_asks_each_state_once_and_never_with_its_rewording(db):
    states = small_states(3)
    states.append(replace(states[0], key="s0b", variant_of="s0", reference_weight=None))
    for _, keys in hands(eq5d_study(states), 20):
        assert sorted(key[:2] for key in keys) == ["s0", "s1", "s2"]


@pytest.mark.parametrize("pain", ["", "6"])
def test_a_missing_level_is_pointed_out_and_the_others_are_kept(db, pain):
    study, visitor = eq5d_study(), Visitor()
    visitor.start()
    html = visitor.submit(**LEVELS | {"pain": pain}).html
    assert html.count('id="error_') == html.count('id="error_pain"') == 1
    assert html.count(" checked") == 4
    assert 'name="activities" value="3" required checked' in html
    assert not study.answers.exists()


def test_a_page_posted_twice_is_stored_once_and_exported_with_its_order(db, tmp_path):
    study, visitor = eq5d_study(), Visitor()
    first = visitor.start()
    visitor.submit(first, **LEVELS)
    assert "Question 2 of 4" in visitor.submit(first).text
    visitor.finish()
    export_study(study, tmp_path)
    rows = pd.read_csv(tmp_path / "eq5d.csv")
    assert rows[list(LEVELS)].to_numpy().tolist() == [[2, 1, 3, 4, 5]] + [[1] * 5] * 3
    assert rows["position"].tolist() == [1, 2, 3, 4]
    assert rows["state"][0] == first.states[0]
    assert set(rows["version"]) == {study.respondents.get().version}


def test_a_licence_holder_can_replace_the_english(db):
    source = "Getting around on foot is **easy**."
    eq5d_study().translations.create(language="en", source=source, text="Licensed words.")
    text = Visitor().start().text
    assert "Licensed words." in text
    assert "on foot is easy" not in text


def test_a_profile_is_described_in_every_shipped_language_unless_it_has_its_own_words(db):
    own = replace(profile_state("11112"), descriptions={"en": "Own."})
    study = eq5d_study([profile_state("21345"), own])
    described, kept = (
        dict(state.wordings.values_list("language", "description")) for state in study.states.all()
    )
    assert set(described) == {"en", "nl", "hu", "it", "sv", "fr", "ko"}
    assert described["fr"].startswith("Circuler à pied est un peu difficile. Faire sa toilette")
    assert kept == {"en": "Own."}


def test_simulated_answers_give_a_new_state_its_weight_through_the_api(db, admin_user):
    study = eq5d_study(small_states(11), analysis={"methods": ["eq5d"], "draws": 30})
    truth = {f"s{index}": weight for index, weight in enumerate([*TEN_WEIGHTS, 0.22])}
    simulate(study, 600, truth=truth)
    fit_now(study)
    api = Client(headers={"Authorization": f"Token {create_token(admin_user)}"})
    rows = {
        row["state"]: row for row in api.get("/api/v1/studies/pilot/weights/").json()["weights"]
    }
    assert rows["s10"]["weight"] == pytest.approx(0.22, abs=0.05)
    assert rows["s10"]["lower"] < rows["s10"]["weight"] < rows["s10"]["upper"]
    assert rows["s0"]["utility"] > rows["s10"]["utility"] > rows["s9"]["utility"]


def test_a_phone_without_javascript_answers_an_accessible_page(browser, live_server):
    study = eq5d_study()
    address = live_server.url + Visitor().start().address
    with browser.new_context(viewport=NARROW) as context:
        tab = context.new_page()
        tab.goto(address)
        assert_accessible(tab)
        tab.get_by_text("Getting around on foot is very hard.").click()
        with tab.expect_navigation():
            tab.evaluate("document.forms[0].submit()")
        assert tab.locator(".unanswered").count() == 4
        assert_accessible(tab)
    with browser.new_context(viewport=NARROW, java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto(address)
        for _ in range(4):
            for group, level in zip(tab.get_by_role("group").all(), LEVELS.values(), strict=True):
                group.locator("label").nth(level - 1).click()
            tab.get_by_role("button").click()
            tab.wait_for_load_state()
        assert "You have finished" in tab.inner_text("main")
    assert list(study.answers.values_list("kind", "choice")) == [("eq5d", "21345")] * 4
