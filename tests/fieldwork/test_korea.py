import numpy as np
import pytest
from django.test import Client

from estimation.answers.files import read_states
from estimation.answers.tables import StateInfo
from estimation.errors import InputError
from surveyapp.api.tokens import create_token
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.exporting import export_study
from surveyapp.results.refit import fit_now
from surveyapp.studies.creation import create_study
from surveyapp.studies.languages import SHIPPED
from surveyapp.studies.protocol_files import load_protocol
from surveyapp.studies.states import state_infos
from tests.support.accessibility import assert_accessible
from tests.support.studies import TEN_WEIGHTS, make_study, one_version, small_states
from tests.support.visitor import Visitor

ENDS = ["full-health", "dead"]
PAIRS = {"type": "pair", "count": 6, "endpoints": True}


def test_a_protocol_change_adds_the_endpoints_in_every_shipped_language(study):
    assert not study.states.filter(key__in=ENDS).exists()
    change_protocol(study, versions=one_version(PAIRS))
    added = state_infos(study)[10:]
    assert [(s.key, set(s.descriptions)) for s in added] == [(key, set(SHIPPED)) for key in ENDS]


def test_own_wording_stands_and_survives_export(db, tmp_path):
    own = StateInfo("dead", "Death", {"en": "This person has died."})
    study = make_study(states=[*small_states(), own], versions=one_version(PAIRS))
    export_study(study, tmp_path)
    again = create_study("again", study.protocol, read_states(tmp_path / "states.csv").states)
    assert state_infos(again) == state_infos(study)
    assert again.states.get(key="dead").wordings.get().description == "This person has died."


def test_only_a_pair_with_a_dead_person_is_worded_for_it(db):
    make_study(versions=one_version(PAIRS))
    visitor = Visitor()
    visitor.start()
    visitor.finish()
    pages = [page.text for page in visitor.seen if "First person" in page.text]
    dead = ["This person is dead." in text for text in pages]
    assert sum(dead) == 1
    assert ["One person is dead" in text for text in pages] == dead
    assert ["equally long" not in text for text in pages] == dead


def test_nobody_is_dead_for_a_week(db):
    with pytest.raises(InputError, match="endpoints need the chronic framing"):
        make_study(versions=one_version(PAIRS | {"framing": "temporary"}))


def test_the_web_preset_asks_phe_about_every_lifelong_state(db):
    study = create_study("korea", load_protocol("korea-2016-web"))
    assert study.states.count() == 235 + 25 + 2
    lifelong = study.states.exclude(framings="temporary").exclude(key__in=ENDS)
    assert set(study.states.filter(phe=True)) == set(lifelong)


@pytest.mark.parametrize(
    ("preset", "methods", "ends_in"),
    [
        ("korea-2016-web", ["endpoints", "hybrid"], set()),
        ("korea-2016-household", ["endpoints", "vas", "sg"], {("vas", "dead")}),
    ],
)
def test_simulated_answers_become_weights_in_the_api(admin_user, preset, methods, ends_in):
    analysis = load_protocol(preset).analysis.model_dump() | {"draws": 20}
    study = make_study(extends=preset, analysis=analysis)
    simulate(study, 300)
    others = study.answers.exclude(question="pair").filter(state__key__in=ENDS)
    assert set(others.values_list("question", "state__key")) == ends_in
    assert [(fit.method, fit.status) for fit in fit_now(study)] == [(m, "done") for m in methods]
    api = Client(headers={"Authorization": f"Token {create_token(admin_user)}"})
    for method in methods:
        body = api.get(f"/api/v1/studies/pilot/weights/?method={method}").json()
        rows = {row["state"]: row for row in body["weights"]}
        ordinary = [rows[f"s{index}"] for index in range(10)]
        assert body["method"] == method
        assert np.corrcoef([row["weight"] for row in ordinary], TEN_WEIGHTS)[0, 1] > 0.85
        assert all(0 <= row["lower"] <= row["upper"] <= 1 for row in ordinary)
        if method == "endpoints":
            assert [rows[key]["weight"] for key in ENDS] == [0, 1]


def test_an_interviewer_leads_an_interview_in_a_browser(live_server, browser, django_user_model):
    study = make_study(
        states=small_states(2), interviewer_led=True, versions=one_version(PAIRS | {"count": 2})
    )
    user = django_user_model.objects.create_user("north", password="doorstep", is_staff=True)
    study.memberships.create(user=user, role="interviewer")
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{live_server.url}/admin/studies/pilot/interviews/")
        page.get_by_label("Username").fill("north")
        page.get_by_label("Password").fill("doorstep")
        page.get_by_label("Password").press("Enter")
        page.get_by_role("button", name="Start next interview").dblclick()
        page.get_by_text("Yes, I agree").click()
        page.get_by_role("button").click()
        page.get_by_label("How old are you").fill("52")
        for text in ("Female", "College or university", "About average", "No"):
            page.get_by_text(text, exact=True).click()
        page.get_by_role("button").click()
        for _ in range(2):
            assert_accessible(page)
            page.locator(".card").first.click()
            page.get_by_role("button").click()
        assert_accessible(page)
        page.get_by_role("link", name="go to the next interview").click()
        page.get_by_role("rowheader", name="north").wait_for()
    assert study.respondents.get(interviewer__name="north").status == "completed"
