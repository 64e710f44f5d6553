import math

import numpy as np
import pandas as pd
import pytest

from estimation.errors import InputError
from estimation.published import REFERENCES, published_reference
from estimation.yld import APPROXIMATE, WEIGHTS_ONLY, Cases, years_lived_with_disability

NAN = math.nan
WEIGHTS = pd.DataFrame(
    [(0.2, 0.105, 0.295), (0.5, 0.405, 0.595), (0.1, NAN, NAN), (NAN, NAN, NAN), (0.9, NAN, NAN)],
    ["asthma", "back", "bare", "unrated", "back+bare"],
    ["weight", "lower", "upper"],
)
# The two move against each other, so adding their limits would give another answer.
DRAWS = pd.DataFrame([np.linspace(0.1, 0.3, 201), np.linspace(0.6, 0.4, 201)], ["asthma", "back"])


def burden(*cases, draws=DRAWS):
    return years_lived_with_disability(cases, WEIGHTS, draws)


def figures(result, row=0):
    return result.rows.loc[row, ["yld", "yld_lower", "yld_upper"]].tolist()


def test_the_total_is_summed_draw_by_draw():
    result = burden(Cases("asthma", 1000), Cases("back", incidence=4000, duration=0.25))
    assert figures(result) == pytest.approx([200, 105, 295])
    assert figures(result, 1) == pytest.approx([500, 405, 595])
    total = result.total
    assert [total.yld, total.yld_lower, total.yld_upper] == pytest.approx([700, 700, 700])
    assert result.warnings == [WEIGHTS_ONLY]


def test_states_are_combined_draw_by_draw():
    draws = pd.DataFrame([[0.1, 0.2, 0.3], [0.6, 0.5, 0.4]], ["asthma", "back"])
    # The draws are 0.64, 0.60 and 0.58.
    result = burden(Cases("asthma + back", 100), draws=draws)
    assert figures(result) == pytest.approx([60, 58.1, 63.8])
    assert "few draws" in result.warnings[1]


def test_an_exact_key_wins_over_splitting():
    result = burden(Cases("back+bare", 1), Cases("bare+back", 1), Cases("asthma+back+bare", 1))
    assert result.rows["weight"].tolist() == pytest.approx([0.9, 0.55, 0.92])


@pytest.mark.parametrize("draws", [DRAWS, None])
def test_a_state_without_an_interval_withholds_every_interval_that_it_is_in(draws):
    result = burden(Cases("asthma", 10), Cases("asthma+bare", 100), draws=draws)
    assert figures(result) == pytest.approx([2, 1.05, 2.95])
    assert figures(result, 1) == pytest.approx([28, NAN, NAN], nan_ok=True)
    assert math.isnan(result.total.yld_upper)
    assert result.warnings[-1].endswith(": bare.")
    nobody = burden(Cases("asthma", 10), Cases("bare", 0), draws=draws)
    assert nobody.total.yld_upper == pytest.approx(2.95)


def test_missing_draws_are_counted_and_too_many_withhold_the_interval():
    draws = DRAWS.copy()
    draws.iloc[0, :60] = draws.iloc[1, -60:] = NAN
    result = burden(Cases("asthma", 1000), Cases("back", 1), draws=draws)
    assert figures(result)[1] == pytest.approx(163.5)
    assert "60 of 201 draws are missing" in result.rows["note"][0]
    assert any("too narrow: asthma, back" in warning for warning in result.warnings)
    assert math.isnan(result.total.yld_lower)


def test_draws_of_other_weights_are_noticed_and_scores_refused():
    assert "disagree for: asthma" in burden(Cases("asthma", 1), draws=DRAWS + 0.2).warnings[-1]
    with pytest.raises(InputError, match="not weights"):
        burden(Cases("back", 1), draws=DRAWS - 0.2)


@pytest.mark.parametrize("name", REFERENCES)
def test_made_draws_reproduce_every_published_interval(name):
    table = published_reference(name).table
    result = years_lived_with_disability([Cases(key, 1) for key in table.index], table)
    columns = ["weight", "lower", "upper"]
    np.testing.assert_allclose(result.rows[columns], table[columns], atol=1e-9)
    assert (APPROXIMATE in result.warnings) == table["lower"].notna().any()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (Cases("Astma", 1), "Did you mean 'asthma'"),
        (Cases("asthma back", 1), "%2B"),
        (Cases("asthma+", 1), "key is missing"),
        (Cases("unrated", 1), "has no weight"),
        (Cases("asthma+back+asthma", 1), "twice"),
        (Cases("+" * 50, 1), "at most 20"),
        (Cases("back", -1), "prevalence is -1"),
        (Cases("back", NAN), "prevalence is nan"),
        (Cases("back", 1e300), "from 0 to 1,000,000,000,000"),
        (Cases("back", None, 1, 365), "Give years from 0 to 150"),
        (Cases("back", 1, 1, 1), "not both"),
        (Cases("back", incidence=1), "both incidence and duration"),
        (Cases("back"), "give prevalence"),
    ],
)
def test_a_bad_row_is_refused_with_its_number_and_cause(row, cause):
    with pytest.raises(InputError, match=f"Row 2: .*{cause}"):
        burden(Cases("back", 1), row)
