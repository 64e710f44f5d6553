import pandas as pd
import pytest

from estimation.answers.files import read_states
from estimation.dutch import profiles
from estimation.errors import InputError
from estimation.published import catalogue, published_reference


@pytest.mark.parametrize(
    ("profile", "value"),
    [("111111", 1), ("112111", 0.92), ("123121", 0.67), ("333222", 0.25), ("333333", 0)],
)
def test_the_additive_model_gives_the_reports_worked_values(profile, value):
    assert profiles.additive_value(profile) == pytest.approx(value, abs=0.005)


def test_a_mixture_is_valued_by_its_shares():
    assert profiles.additive_value("111111:0.8;222222:0.2") == pytest.approx(0.9)
    assert profiles.additive_value("111111: 80% ; 222222: 0,2") == pytest.approx(0.9)


def test_shares_that_fall_short_are_scaled_up():
    levels, shares = zip(*profiles.parse("111211:0.3;112211:0.1"), strict=True)
    assert levels == ((1, 1, 1, 2, 1, 1), (1, 1, 2, 2, 1, 1))
    assert shares == pytest.approx((0.75, 0.25))


def test_only_an_annual_profile_has_weeks():
    assert profiles.weeks("111111:0.5;112211:0.5 for 12 weeks") == 12
    assert profiles.weeks("112211") is None


def states_with(tmp_path, profile):
    path = tmp_path / "states.csv"
    path.write_text(f"key,name,description,profile\na,A,Aches.,\nb,B,Burns.,{profile}\n")
    return read_states(path).states


@pytest.mark.parametrize(
    ("profile", "cause"),
    [
        ("112411", "six levels from 1 to 3"),
        ("111111:0.5;11221:0.5", "six levels from 1 to 3"),
        ("112211 for 2 days", "six levels from 1 to 3"),
        ("111111;112211", "each part of a mixture a share"),
        ("111111:0", "each part of a mixture a share"),
        ("111111:0.9;112211:0.9", "not 1.8"),
        ("112211 for 0 weeks", "1 to 51 weeks"),
        ("112211 for 52 weeks", "1 to 51 weeks"),
    ],
)
def test_an_invalid_profile_is_refused_with_its_row(tmp_path, profile, cause):
    with pytest.raises(InputError, match=f"row 3, column profile.*{cause}"):
        states_with(tmp_path, profile)


def test_a_profile_saved_as_a_decimal_number_is_read(tmp_path):
    assert states_with(tmp_path, "112211.0")[1].profile == "112211"


def test_the_catalogue_has_the_references_stages_but_for_the_second_influenza():
    states = catalogue("dutch")
    assert len(states) == 175
    assert set(published_reference("dutch1997").table.index) - {s.key for s in states} == {"31.1K"}
    assert all(profiles.is_profile(state.profile) for state in states)
    assert all(bool(profiles.weeks(s.profile)) == s.key.endswith("P") for s in states)


def test_the_catalogues_profiles_are_the_printed_ones(shared):
    printed = pd.read_csv(shared / "published" / "dutch1997.csv", dtype=str, index_col="code")
    for state in catalogue("dutch"):
        assert state.profile.split(" for ")[0] == printed.profile[state.key]
