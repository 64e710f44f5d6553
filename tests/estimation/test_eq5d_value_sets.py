from itertools import product

import pytest

from estimation.answers.sources import Upload
from estimation.eq5d.value_sets import DATA, load_value_set, read_value_set
from estimation.errors import InputError

UK = "".join(
    f"{line}\n"
    for line in (DATA / "value_sets.csv").read_text().splitlines()
    if line.startswith(("value_set", "uk-3l"))
)
# Each level above 1 costs 0.1.
TABLE = "profile,utility\n" + "".join(
    f"{''.join(map(str, p))},{1 - (sum(p) - 5) / 10:.1f}\n" for p in product((1, 2, 3), repeat=5)
)


def levels(profile):
    return [int(digit) for digit in str(profile)]


def read(text):
    return read_value_set(Upload("own.csv", text.encode()))


@pytest.mark.parametrize(
    ("name", "worked"),
    [
        ("belgium-3l", {11111: 1, 21111: 0.774, 21311: 0.456, 32311: 0.299, 33333: -0.158}),
        ("uk-3l", {11221: 0.760, 12321: 0.329, 33221: -0.037, 33333: -0.594}),
    ],
)
def test_three_level_profiles_get_their_worked_utilities(name, worked):
    table = load_value_set(name).table
    found = [table[tuple(level - 1 for level in levels(profile))] for profile in worked]
    assert found == pytest.approx(list(worked.values()), abs=5e-4)


@pytest.mark.parametrize(
    ("name", "worked"),
    [
        ("uk-3l", {11111: 1, 11221: 0.795, 44441: 0.226, 44525: 0.004, 55555: -0.594}),
        ("belgium-5l", {11111: 1, 22222: 0.755, 15342: 0.309, 44444: -0.215, 55555: -0.532}),
        ("korea-5l", {11111: 1, 11211: 0.883, 12345: 0.440, 55555: -0.066}),
    ],
)
def test_five_level_answers_get_their_worked_utilities(name, worked):
    found = load_value_set(name).utility([levels(profile) for profile in worked])
    assert found == pytest.approx(list(worked.values()), abs=5e-4)


@pytest.mark.parametrize("profile", ["11116", "01111", "1111"])
def test_an_impossible_profile_is_refused(profile):
    with pytest.raises(InputError, match="five levels, each from 1 to 5"):
        load_value_set("uk-3l").utility(levels(profile))


def test_own_coefficients_are_read_however_they_were_saved():
    saved = UK.replace(",", ";").replace(".", ",").lower()
    assert read(saved).utility(levels(44441)) == pytest.approx(0.226, abs=5e-4)


def test_an_own_table_of_three_level_profiles_goes_through_the_crosswalk():
    # Mobility 2 of 5 is level 2 of 3 with probability 0.822653.
    assert read(TABLE).utility(levels(21115)) == pytest.approx(1 - 0.0822653 - 0.2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (UK.replace("MO2", "XX2"), "row 5, column term: 'XX2' is not a known term"),
        (UK.replace("-0.069", "much"), "row 5, column coefficient"),
        (UK.replace("uk-3l,MO2,-0.069\n", ""), "also needs MO2"),
        (UK + "uk-3l,MO2,-0.1\n", "'MO2' is repeated"),
        (UK + "uk-3l,Intercept,-0.1\n", "given twice"),
        (UK + "other,MO2,-0.1\n", "several value sets"),
        (UK.replace(",-", ","), "write losses as negative numbers"),
        (TABLE.replace("11112,0.9\n", ""), "lacks 11112"),
        (TABLE.replace("11112,", "11116,"), "row 3, column profile"),
        (TABLE.replace("11112,0.9", "11112,90"), "row 3, column utility"),
    ],
    ids=range(10),
)
def test_a_faulty_value_set_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
