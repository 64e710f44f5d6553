import math

import numpy as np
import pandas as pd
import pytest

from estimation.answers.tables import Answers
from estimation.dutch import pto
from estimation.dutch.indicators import indicator_values
from estimation.errors import InputError, TooFewAnswers
from estimation.estimate import estimate
from estimation.published import published_reference
from estimation.settings import Settings
from tests.estimation.panels import panel_answers, simulated_study, trade_offs

TWO = trade_offs("A", X=0.8, Y=0.6) + trade_offs("B", X=0.6, Y=0.4)


def fit(ratings, placements=(), **settings):
    answers = panel_answers(ratings, placements)
    result = estimate(answers, Settings("panel", **{"draws": 0} | settings))
    return result, result.weights.set_index("state")


@pytest.mark.parametrize(
    ("first", "second"), [(1001, 1_001_000), (1003, 334_333), (1500, 3000), (5000, 1250)]
)
def test_the_two_forms_convert_as_in_the_reports_table(first, second):
    assert round(pto.pto2_from_pto1(first)) == second
    assert round(pto.pto1_from_pto2(second)) == first
    assert pto.value_of_pto1(first) == pytest.approx(pto.value_of_pto2(second))


def test_one_form_is_infinite_at_each_end_of_the_scale():
    assert (pto.pto2_from_pto1(1000), pto.pto1_from_pto2(math.inf)) == (math.inf, 1000)
    assert (pto.value_of_pto1(math.inf), pto.value_of_pto2(math.inf)) == (0, 1)
    ends = panel_answers([("A", "well", "pto1", 1000), ("A", "dire", "pto2", 1000)])
    assert indicator_values(ends.table("ratings")) == {"well": 1, "dire": 0}


@pytest.mark.parametrize("persons", [999, 0, math.nan])
def test_a_trade_off_under_a_thousand_is_refused(persons):
    with pytest.raises(InputError, match="1,000 or more"):
        pto.value_of_pto1(persons)


def test_no_ratings_give_no_scale():
    assert indicator_values(Answers({}).table("ratings")) == {}


def test_the_reports_worked_interpolation_gives_its_value():
    _, table = fit(TWO, [("A", "Z", "X", "Y"), ("B", "Z", "X", "X"), ("B", "Z", "Y", "Y", 2)])
    assert (1 - table["weight"]).to_dict() == pytest.approx({"X": 0.7, "Y": 0.5, "Z": 0.65})


def test_the_ends_of_the_scale_can_be_neighbours():
    _, table = fit(TWO, [("A", "V", "full-health", "X"), ("A", "W", "Y", "dead")])
    assert table["weight"][["V", "W"]].tolist() == pytest.approx([0.15, 0.75])


def test_each_indicators_last_round_counts_and_two_forms_are_averaged():
    revised = [("A", "X", "pto1", 2000, "", 2), ("A", "X", "pto2", 4000, "", 2)]
    result, table = fit([*trade_offs("A", X=0.9, Y=0.2), *revised, ("A", "X", "vas", 5, "", 3)])
    assert table["weight"].tolist() == pytest.approx([1 - (0.5 + 0.75) / 2, 0.8])
    assert result.diagnostics["panel"].forms_differ == 1


def test_an_unvarying_panellist_is_named_and_keeps_their_placements():
    latecomer = trade_offs("D", Y=0.2)
    result, table = fit(TWO + trade_offs("C", X=1, Y=1) + latecomer, [("C", "Z", "X", "Y")])
    assert table["weight"].tolist() == pytest.approx([0.3, 0.6, 0.45])
    assert any("do not vary: C." in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("ratings", "cause"),
    [
        (trade_offs("A", X=0.5, Y=0.5), "one value: A"),
        ([("A", "X", "vas", 50)], "no ratings of task pto1 or pto2"),
        ([("A", "X", "sg", 0.5)], "only ratings of task sg"),
    ],
)
def test_without_usable_trade_offs_the_cause_is_named(ratings, cause):
    with pytest.raises(TooFewAnswers, match=cause):
        fit(ratings)


def test_odd_placements_count_and_those_off_the_scale_are_reported():
    odd = [("A", "R", "Y", "X"), ("A", "S", "X", "dead"), ("A", "T", "X", "typo")]
    result, table = fit(TWO, [*odd, ("A", "X", "Y", "Y")])
    summary = result.diagnostics["panel"]
    assert (summary.wrong_way_round, summary.not_neighbours, summary.off_the_scale) == (1, 1, 1)
    expected = pytest.approx([0.4, 0.65, math.nan, 0.3], nan_ok=True)
    assert table["weight"][["R", "S", "T", "X"]].tolist() == expected
    assert "wrong way round" in table["note"]["R"]
    assert "not neighbours" in table["note"]["S"]
    assert any("no indicator value: typo" in warning for warning in result.warnings)


def test_intervals_carry_the_scales_uncertainty_into_unanimous_placements():
    _, table = fit(TWO, [("A", "Z", "X", "Y"), ("B", "Z", "X", "Y")], draws=100)
    # A alone would give 1 - (0.8 + 0.6) / 2, and B alone 1 - (0.6 + 0.4) / 2.
    assert table.loc["Z", ["lower", "upper"]].tolist() == pytest.approx([0.3, 0.5])


def test_a_panel_without_placements_borrows_none():
    ratings = trade_offs("A", "one", X=0.8, Y=0.6) + trade_offs("B", "two", X=0.6, Y=0.4)
    result, _ = fit(ratings, [("A", "Z", "X", "Y")], by="panel")
    weights = result.groups.set_index(["state", "group"])["weight"]
    assert weights["Z"].tolist() == pytest.approx([0.3, math.nan], nan_ok=True)


def test_a_simulated_study_recovers_the_published_weights_in_any_row_order():
    answers = simulated_study()
    result = estimate(answers, Settings("panel", draws=0))
    published = published_reference("dutch1997").table["weight"]
    gaps = (result.weights.set_index("state")["weight"] - published).dropna()
    assert len(gaps) == 175
    assert np.abs(gaps).mean() < 0.03
    assert result.diagnostics["reference"].reference == "dutch1997"
    assert len(result.diagnostics["additive_model"].states) == 160

    shuffled = {kind: rows.sample(frac=1, random_state=1) for kind, rows in answers.tables.items()}
    again = estimate(Answers(shuffled), Settings("panel", draws=0))
    pd.testing.assert_frame_equal(again.weights, result.weights, check_exact=True)
