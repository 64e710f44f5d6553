import json
import re

import numpy as np
import pandas as pd
import pytest

from estimation.answers.writing import states_table, write_table
from estimation.errors import InputError
from estimation.estimate import estimate
from estimation.planning import sizing
from estimation.planning.crowd import Crowd
from estimation.planning.sizing import _exact
from estimation.planning.trial import Arm, Run, run_trial
from estimation.settings import Settings
from surveyapp.fieldwork.planning import plan_study
from surveyapp.studies.protocol_files import load_protocol, parse_protocol
from tests.support.services import run, user_env
from tests.support.studies import TEN_WEIGHTS, one_version, small_states


def test_a_study_of_the_planned_size_gets_about_the_target_width():
    versions = one_version({"type": "pair", "count": 10})
    protocol = parse_protocol({"extends": "europe-2015", "versions": versions})
    classic, efficient = plan_study(protocol, small_states(), 0.2, 0.03).needs
    assert efficient.respondents < classic.respondents
    truth = pd.Series(TEN_WEIGHTS, [f"s{n}" for n in range(10)])
    arms = [Arm(1, (Run(10, tuple(range(10))),))]
    for need, both in ((classic, False), (efficient, True)):
        answers = run_trial(truth, arms, Crowd(0.2, 1.2), need.respondents, both, seed=5)
        weights = estimate(answers, Settings("loess", _exact(truth), 300, robust=both)).weights
        assert np.quantile(weights["upper"] - weights["lower"], 0.9) == pytest.approx(0.03, rel=0.3)


def test_a_plan_from_some_of_the_states_holds_for_them_all(monkeypatch):
    monkeypatch.setattr(sizing, "MOST_STATES", 30)
    monkeypatch.setattr(sizing, "STEPS", (1, 2))
    truth = pd.Series(np.geomspace(0.01, 0.7, 90), [f"s{n}" for n in range(90)])
    arms = [Arm(1, (Run(10, tuple(range(90))),))]
    plan = sizing.size_study(truth, arms, "loess", 0.2, 0.08, seed=1)
    assert "Only 30 of the 90 states" in " ".join(plan.notes)
    answers = run_trial(truth, arms, Crowd(0.2, 1.2), plan.needs[0].respondents, False, seed=5)
    weights = estimate(answers, Settings("loess", _exact(truth), 200)).weights
    assert np.quantile(weights["upper"] - weights["lower"], 0.9) == pytest.approx(0.08, rel=0.3)


@pytest.mark.parametrize(
    ("preset", "careless", "cause"),
    [("eq5d-2017", 0.2, "turns pairs into weights"), ("europe-2015", 20, "from 0 to 0.6")],
)
def test_what_cannot_be_planned_is_refused(preset, careless, cause):
    with pytest.raises(InputError, match=cause):
        plan_study(load_protocol(preset), small_states(), careless, 0.05)


@pytest.mark.once
def test_the_command_needs_no_database_and_makes_no_file(tmp_path):
    write_table(states_table(small_states()), tmp_path / "states.csv")
    env = user_env(HEALTHWEIGHTS_DATA=tmp_path / "data", DATABASE_URL="not a database")
    command = ["healthweights", "plan", "--states", "states.csv", "--protocol", "korea-2016-web"]
    done = run(*command, "--format", "json", env=env, cwd=tmp_path)
    assert "simulation" in done.stderr
    plan = json.loads(done.stdout)
    assert [need["design"] for need in plan["needs"]] == ["classic", "robust and adaptive"]
    assert all(need["respondents"] for need in plan["needs"])
    assert [path.name for path in tmp_path.iterdir()] == ["states.csv"]


def test_the_page_plans_the_studys_own_design(admin_client, study):
    form = {"careless": 20, "target_width": 0.001}
    page = admin_client.post("/admin/studies/pilot/plan/", form).text
    assert page.count("extrapolated") == 2
    assert "The classic design needs about" in page
    for tab in ("versions", "analysis"):
        assert f'under <a href="/admin/studies/pilot/{tab}/">' in page
    address = re.search(r'src="([^"]*chart\.svg[^"]*)"', page)[1]
    chart = admin_client.get(address).text
    assert all(label in chart for label in ("Classic", "Robust and adaptive", "Target"))
    assert admin_client.get(address[:-3]).status_code == 404
