import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from estimation.answers.files import read_answers
from estimation.answers.tables import COLUMNS, Answers, Reference
from estimation.cli import main
from estimation.eq5d.value_sets import from_coefficients
from estimation.estimate import estimate
from estimation.published import published_reference
from estimation.report.contents import charts
from estimation.report.page import report_html
from estimation.settings import Settings

DIMENSIONS = list(COLUMNS["eq5d"][2:])
STATES = [f"s{n:02}" for n in range(12)]
FALLING = np.linspace(0.02, 0.8, 12)
# Utility is 1 less 0.06 for each level above 1.
ADDITIVE = from_coefficients(
    "additive",
    {f"{d}{n}": -0.06 * (n - 1) for d in ("MO", "SC", "UA", "PD", "AD") for n in range(2, 6)},
)


def simulated(drift=0.0):
    rng = np.random.default_rng(1)
    rows = []
    for person in range(150):
        habit = rng.normal(0, 0.2)
        for position, state in enumerate(rng.choice(12, 4, replace=False)):
            levels = rng.normal(1.2 + 0.27 * state + habit + drift * position, 0.6, 5)
            levels = levels.round().clip(1, 5).astype(int)
            rows.append([f"p{person}", STATES[state], *levels, position, "abc"[person % 3]])
    return pd.DataFrame(rows, columns=[*COLUMNS["eq5d"], "position", "version"])


def scored(table):
    return table.assign(utility=1 - 0.06 * (table[DIMENSIONS].sum(axis=1) - 5))


def fit(table, weights=FALLING, draws=0, **options):
    known = pd.DataFrame({"weight": weights, "lower": np.nan, "upper": np.nan}, index=STATES)
    settings = Settings("eq5d", Reference("own", known), draws, value_set=ADDITIVE, **options)
    return estimate(Answers({"eq5d": table}), settings)


@pytest.mark.parametrize(("name", "rho"), [("gbd2010", -0.808), ("gbd2013", -0.801)])
def test_the_authors_results_are_reproduced_from_their_answers(shared, name, rho):
    answers = read_answers([shared / "cases/belgium/eq5d.csv"])
    expected = pd.read_csv(shared / "cases/belgium/expected.csv").sort_values("state")
    result = estimate(answers, Settings("eq5d", published_reference(name), 0))
    assert list(result.weights["state"]) == list(expected["state"])
    assert list(result.weights["utility"]) == pytest.approx(list(expected["utility"]), abs=0.005)
    weights = list(expected[f"weight_{name}"])
    assert list(result.weights["weight"]) == pytest.approx(weights, abs=0.005)
    assert result.diagnostics["eq5d_agreement"].spearman == pytest.approx(rho, abs=0.005)
    assert round(result.diagnostics["eq5d_utilities"].respondents_negative, 2) == 0.16


def test_a_state_with_no_reference_gets_a_weight_and_an_interval():
    result = fit(simulated(), np.where(np.arange(12) == 6, np.nan, FALLING), draws=100)
    new = result.weights.iloc[6]
    assert FALLING[5] < new["weight"] < FALLING[7]
    assert new["lower"] < new["weight"] < new["upper"]
    assert any("under 100 answers" in warning for warning in result.warnings)


def test_without_anchors_there_are_utilities_but_no_weights():
    result = fit(simulated(), np.full(12, np.nan), draws=10)
    assert result.weights["weight"].isna().all()
    assert result.weights["utility"].notna().all()
    assert "utilities but no weights" in report_html(result.as_json(), {})


def test_the_statistics_agree_with_scipy_and_pandas():
    table = scored(simulated())
    weights = FALLING[[1, 0, 2, 6, 4, 5, 3, 7, 8, 11, 10, 9]]
    found = fit(simulated(), weights).diagnostics
    by_state = table.groupby("state")["utility"]
    check, means = found["eq5d_agreement"], by_state.mean()
    assert (check.spearman, check.spearman_p) == pytest.approx(
        tuple(stats.spearmanr(means, weights)), rel=1e-3
    )
    assert (check.t, check.p) == pytest.approx(tuple(stats.ttest_rel(1 - means, weights)), rel=1e-3)
    assert [(row.state, row.shift) for row in check.ranks[:2]] == [("s03", -3), ("s06", 3)]
    states = found["eq5d_utilities"].states
    assert [s.sd for s in states] == pytest.approx(list(by_state.std()), abs=1e-6)
    worst = table[table["state"] == "s11"]
    assert states[-1].negative == pytest.approx((worst["utility"] < 0).mean(), abs=1e-6)
    assert states[-1].levels["pain"] == [(worst["pain"] == n).sum() for n in range(1, 6)]


@pytest.mark.parametrize("drift", [0, 0.1])
def test_the_order_effect_agrees_with_statsmodels(drift):
    table = scored(simulated(drift))
    check = fit(simulated(drift)).diagnostics["eq5d_order"]
    clusters = {"groups": pd.factorize(table["respondent"])[0], "use_correction": False}
    for test in check.tests:
        model = smf.ols(f"utility ~ state + {test.column}", table)
        peer = model.fit(cov_type="cluster", cov_kwds=clusters)
        wald = peer.f_test(np.eye(len(peer.params))[12:])
        assert (test.f, test.df) == pytest.approx((wald.fvalue * 149 / 150, wald.df_num), abs=1e-4)
    assert [test.column for test in check.tests] == ["position", "version"]
    assert check.concern == bool(drift)
    assert check.tests[0].slope == pytest.approx(-0.3 * drift, abs=0.01)


def test_an_order_that_never_varies_within_a_state_is_not_tested():
    table = simulated()
    table = table.assign(position=table["state"].str[1:], version=table["state"])
    assert "eq5d_order" not in fit(table).diagnostics


def test_a_curve_that_rises_is_warned_of_and_can_be_made_to_fall():
    humped = np.array([0.02, 0.3, 0.6, 0.7, 0.6, 0.2, 0.05, 0.03, 0.05, 0.2, 0.6, 0.8])
    for monotone in (False, True):
        result = fit(simulated(), humped, monotone=monotone)
        assert result.weights.sort_values("utility")["weight"].is_monotonic_decreasing == monotone
        assert any("not monotone" in warning for warning in result.warnings) != monotone


def test_the_report_has_the_papers_figures_and_groups_are_fitted():
    result = fit(simulated(), by="version")
    assert result.groups["weight"].notna().sum() == 36
    assert {"eq5d-mapping", "eq5d-utilities", "eq5d-levels"} <= set(charts(result.as_json(), {}))
    assert "Order effect" in report_html(result.as_json(), {})


@pytest.mark.parametrize(
    ("name", "from_r"),  # loess() through the paper's Table 2 and the two end points
    [
        ("gbd2010", [0.0008153093, 0.0167520885, 0.2783344462, 0.9929036984]),
        ("gbd2013", [0.0008185234, 0.0170039678, 0.2899596413, 0.9920594730]),
    ],
)
def test_map_agrees_with_r_and_takes_negative_utilities(capsys, name, from_r):
    utilities = ["0.9", "0.65", "0.35", "0.05", "-0.2", "-1e-1"]
    assert main(["map", *utilities, "--reference", name, "--format", "json"]) == 0
    out, err = capsys.readouterr()
    rows = json.loads(out)["weights"]
    assert [row["weight"] for row in rows] == pytest.approx([*from_r, 1, 1], abs=1e-4)
    assert [bool(row["note"]) for row in rows] == [True, False, False, True, True, True]
    assert "Use with caution" in err


@pytest.mark.parametrize("text", ["1.01", "nan", "-inf", "high", "", "-20"])
def test_map_refuses_what_is_not_a_utility(capsys, text):
    assert main(["map", "0.5", text]) == 1
    out, err = capsys.readouterr()
    assert not out
    assert f"{text!r} is not a utility" in err


def test_a_new_state_far_below_the_anchors_lies_on_the_line_to_dead():
    table = simulated()
    table = table[table["state"].isin(STATES[:7])]
    new = table[table["state"] == "s06"].assign(state="new", pain=5, anxiety=5)
    known = np.r_[FALLING[:7] / 4, [np.nan] * 5]
    rows = fit(pd.concat([table, new]), known).weights.set_index("state")
    (edge, utility), last = rows.loc[["s06", "new"], "utility"], rows.loc["s06", "weight"]
    assert rows.loc["new", "weight"] == pytest.approx(1 - (1 - last) * utility / edge, abs=1e-3)


def test_no_order_effect_is_tested_on_a_few_answers_a_state():
    table = simulated()
    thin = table.assign(state=table["state"] + (table.index % 10).astype(str))
    assert "eq5d_order" not in fit(thin).diagnostics
