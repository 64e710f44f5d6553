import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from estimation.answers.files import read_answers
from estimation.answers.tables import Answers, StateInfo
from estimation.dutch import validity
from estimation.estimate import estimate
from estimation.published import catalogue, published_reference
from estimation.report.page import report_html
from estimation.settings import Settings
from tests.estimation.panels import panel_answers, trade_offs

CASE = Path(__file__).parents[2] / "cases" / "panel"


@pytest.fixture(scope="module")
def answers():
    return read_answers([CASE / "ratings.csv", CASE / "placements.csv"])


def test_weights_and_every_statistic_match_r(answers):
    result = estimate(answers, Settings("panel", draws=0))
    checks = result.diagnostics
    between, retest = checks["between_panels"], checks["core_retest"]
    joint = between.manova
    people = sorted(checks["individual_rest"].panellists, key=lambda one: one.respondent)
    found = {
        "weights": result.weights.query("answers > 0")["weight"],
        "pto_vas": [(row.t, row.p) for row in checks["pto_vas"].indicators],
        "anova": [(row.f, row.p) for row in between.indicators],
        "spearman": between.spearman,
        "manova": [joint.wilks, joint.f, joint.p, joint.hotelling_lawley],
        "individual_rest": [one.pearson for one in people],
        "retest": [(row.t, row.p) for row in retest.states],
        "retest_spearman": [row.spearman for row in retest.states],
        "retest_pearson": [retest.pearson],
    }
    expected = pd.read_csv(CASE / "expected.csv").groupby("figure")["value"].agg(list)
    assert set(found) == set(expected.index)
    for name, values in found.items():
        assert np.ravel(values) == pytest.approx(expected[name], abs=1e-6), name
    assert [row.differs for row in between.indicators] == [
        p < 0.05 / 4 for p in expected["anova"][1::2]
    ]


def test_another_column_is_compared_beside_the_panels_and_all_is_reported(answers):
    ratings = answers.table("ratings")
    ratings = ratings.assign(kind=np.where(ratings["panel"] == "A", "lay", "expert"))
    states = (StateInfo("w", "W", {}, profile="112111"),)
    states += (StateInfo("x", "X", {}, profile="112211 for 2 weeks"),)
    both = Answers(answers.tables | {"ratings": ratings}, states)
    result = estimate(both, Settings("panel", draws=0, by="kind"))
    check = result.diagnostics["between_groups"]
    assert (check.groups, check.panellists) == (["expert", "lay"], [9, 5])
    assert [row.state for row in check.indicators if row.differs] == ["x"]
    page = report_html(result.as_json(), {})
    for title in (
        *("PTO against VAS", "Between panels", "Indicators by kind", "against the rest"),
        *("common core", "Disability classes", "additive EQ-5D+", "Valued below the floor"),
    ):
        assert title in page


def test_the_additive_model_gives_the_reports_worked_values():
    profiles = {"a": "123121", "b": "333222", "c": "111111:0.5;333222:0.5"}
    check = validity.additive_model(pd.Series(0.5, list(profiles)), profiles)
    assert [1 - w for w in check.model_weights] == pytest.approx([0.67, 0.25, 0.625], abs=0.005)


def test_the_published_weights_give_the_published_validity_results():
    weights = published_reference("dutch1997").table["weight"]
    profiles = {state.key: state.profile for state in catalogue("dutch") if state.profile}
    model = validity.additive_model(weights, profiles)
    assert (model.mean_difference, model.sd_difference) == pytest.approx((0.10, 0.13), abs=0.01)
    annual = validity.annual_profiles(weights, profiles).states
    assert [row.state for row in annual if row.below_floor] == ["30.1P"]
    classes = validity.classes(weights)
    gbd, dutch = (
        {s: c.number for c in each for s in c.states} for each in (classes.gbd, classes.dutch)
    )
    keys = ["26.1", "38.1", "17.1", "22.3", "47.4", "16.3"]  # Tables 3.7 and 3.5
    assert [gbd[key] for key in keys] == [2, 3, 4, 5, 6, 7]
    assert [dutch[key] for key in keys] == [3, 6, 6, 8, 9, 10]


@pytest.mark.parametrize("panels", ["a", "aaa", "abc", "aab", "aabb"])
@pytest.mark.filterwarnings("error")
def test_thin_data_gives_notes_and_a_report(panels):
    ratings, placements = [], []
    for n, panel in enumerate(panels):
        ratings += trade_offs(f"p{n}", panel, X=0.9, Y=0.5 - n / 10)
        ratings.append((f"p{n}", "X", "vas", 80, panel))
        placements.append((f"p{n}", "Z", "X", "Y"))
    result = estimate(panel_answers(ratings, placements), Settings("panel", draws=5))
    page = report_html(json.loads(json.dumps(result.as_json(), allow_nan=False)), {})
    assert "there is no retest" in page
    assert "Agreement cannot be measured" in page
    assert ("No panels are compared" in page) == (len(set(panels)) == 1)
    assert ("for a MANOVA" in page) == (len(set(panels)) > 1)


def test_samples_stand_for_unnamed_panels_and_are_compared_once(answers):
    ratings = answers.table("ratings")
    sampled = Answers({"ratings": ratings.assign(sample=ratings["panel"], panel="")})
    checks = estimate(sampled, Settings("panel", draws=0, by="sample")).diagnostics
    assert checks["between_panels"].panellists == [5, 5, 4]
    assert "between_groups" not in checks
