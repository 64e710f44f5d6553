from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from estimation.answers.files import read_answers
from estimation.answers.tables import Answers, Reference, StateInfo
from estimation.diagnostics.phe import phe_sensitivity
from estimation.diagnostics.reference import compare_with_reference
from estimation.estimate import estimate
from estimation.settings import Settings
from tests.estimation.studies import (
    SIMULATED,
    TEN_WEIGHTS,
    answers_of,
    random_pairs,
    reference_of,
    warned,
)

LOESS = Settings("loess", reference_of(TEN_WEIGHTS), draws=0)
SCORES = Settings("scores", draws=0)


def with_phe(share):
    """Of 20 people per state and bid, `share(rank, high bid)` choose to prevent the cases."""
    rows = [
        (f"{key}-{bid}-{n}", key, bid, "cases" if n < 20 * share(rank, bid > 1500) else "deaths")
        for rank, key in enumerate(TEN_WEIGHTS)
        for bid in (1500, 10_000)
        for n in range(20)
    ]
    phe = pd.DataFrame(rows, columns=["respondent", "state", "cases", "chosen"]).assign(deaths=1000)
    phe["education"] = np.where(phe.index % 20 < 10, "high", "low")
    return Answers({"pairs": random_pairs(respondents=300), "phe": phe})


def test_phe_answers_that_follow_bid_and_severity_can_anchor():
    found = phe_sensitivity(with_phe(lambda rank, high: 0.5 * high + 0.25 * (rank > 4)))
    assert found.can_anchor
    assert (found.scope.at_lowest, found.scope.span, found.severity_span) == (0.125, 0.5, 0.25)
    # At the high bid, all of the first ten people and a quarter of the rest choose the cases.
    assert [(row.label, row.span) for row in found.scope_by_group] == [
        ("high", 0.75),
        ("low", 0.25),
    ]


@pytest.mark.parametrize(
    ("share", "fault"),
    [
        (lambda rank, high: 0.125 * high + 0.5 * (rank > 4), "from the lowest bid"),
        (lambda _, high: 0.25 + 0.5 * high, "from mild states"),
    ],
)
def test_insensitive_phe_answers_are_reported_once_under_either_method(share, fault):
    answers = with_phe(share)
    assert "loess" in phe_sensitivity(answers).verdict
    for method in ("loess", "phe"):
        result = estimate(answers, replace(LOESS, method=method))
        assert not result.diagnostics["phe_sensitivity"].can_anchor
        assert sum(fault in warning for warning in result.warnings) == 1


def test_an_iterative_question_counts_at_the_bids_that_it_skipped():
    paths = [
        [(3000, "cases"), (1500, "cases")],
        [(3000, "cases"), (1500, "deaths")],
        [(3000, "deaths"), (9000, "cases")],
        [(3000, "deaths"), (9000, "deaths")],
    ]
    rows = [(str(who), "x", *bid, 1000) for who, path in enumerate(paths) for bid in path]
    phe = pd.DataFrame(rows, columns=["respondent", "state", "cases", "chosen", "deaths"])
    [state] = phe_sensitivity(Answers({"phe": phe})).states
    assert (state.answers, state.chose_cases) == ([4, 4, 4], [0.25, 0.5, 0.75])


def test_the_comparison_with_a_reference_matches_scipy_and_worked_sums():
    own = pd.Series({"a": 0.05, "b": 0.3, "c": 0.3, "d": 1.0, "e": np.nan, "f": 0.5})
    known = pd.Series({"a": 0.1, "b": 0.2, "c": 0.45, "d": 0.6, "e": 0.2})
    table = pd.DataFrame({"weight": known, "lower": known - 0.11, "upper": known + 0.11})
    table.loc["d", ["lower", "upper"]] = np.nan
    found = compare_with_reference(own, Reference("known", table), independent=True)
    assert found.pearson == pytest.approx(stats.pearsonr(own[:4], known[:4])[0], abs=1e-6)
    assert found.spearman == pytest.approx(stats.spearmanr(own[:4], known[:4])[0], abs=1e-6)
    assert (found.with_intervals, found.inside) == (3, pytest.approx(2 / 3))
    assert (found.mean_absolute_difference, found.largest[0].state) == (0.175, "d")
    assert found.tenths == [1, 0, 0, 2, 0, 0, 0, 0, 0, 1]


def test_a_comparison_with_the_anchor_is_not_independent():
    found = estimate(answers_of(random_pairs()), LOESS).diagnostics["reference"]
    assert (found.independent, found.concern) == (False, False)
    assert "not an independent check" in found.meaning


def test_a_reference_is_compared_with_under_a_method_that_does_not_anchor_on_it():
    answers = read_answers([SIMULATED / "pairs.csv", SIMULATED / "phe.csv"])
    truth = pd.read_csv(SIMULATED / "truth.csv", index_col="state")["weight"]

    def against(weights):
        return estimate(answers, Settings("phe", reference_of(weights), draws=0))

    found = against(truth).diagnostics["reference"]
    assert (found.independent, found.concern) == (True, False)
    assert warned(against(truth**0.3), "Against the reference")
    assert warned(against(truth.rename(str.upper)), "Near matches")


@pytest.mark.parametrize("settings", [LOESS, SCORES])
@pytest.mark.parametrize(("ladder", "wrong"), [(("s1", "s4", "s8"), 0), (("s1", "s8", "s4"), 1)])
def test_a_ladder_out_of_order_is_named(settings, ladder, wrong):
    states = [StateInfo(k, k, {}, series="pain", severity_rank=n) for n, k in enumerate(ladder, 1)]
    result = estimate(answers_of(random_pairs(), states=states), settings)
    found = result.diagnostics["ladders"]
    assert (found.steps, found.out_of_order) == (2, wrong)
    assert warned(result, "s8 is judged worse than s4") == bool(wrong)


def test_the_catalogues_ladders_and_names_serve_for_its_keys():
    pairs = random_pairs({"diarrhoea-mild": 0.3, "diarrhoea-moderate": 0.1, "other": 0.2})
    result = estimate(answers_of(pairs), SCORES)
    assert result.diagnostics["ladders"].concern
    assert [state.name for state in result.states] == ["Diarrhoea: mild", "Diarrhoea: moderate"]


@pytest.mark.parametrize(("weight", "moved"), [(0.04, False), (0.215, True)])
def test_a_rewording_that_moves_the_weight_is_a_concern(weight, moved):
    pairs = random_pairs(TEN_WEIGHTS | {"new": weight})
    answers = answers_of(pairs, states=[StateInfo("new", "New", {}, variant_of="s2")])
    found = estimate(answers, LOESS).diagnostics["variants"]
    assert (found.concern, found.rewordings[0].original) == (moved, "s2")
