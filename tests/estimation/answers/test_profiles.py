from itertools import combinations

import pytest

from estimation.answers.files import read_states
from estimation.errors import InputError
from estimation.published import catalogue

DESCRIBED = (
    "Getting around on foot is a little hard. Bathing and putting on clothes are easy. "
    "Work, chores and pastimes are fairly hard. The body hurts or feels unwell a great deal. "
    "Worry or low mood is overwhelming."
)


def read(tmp_path, text):
    (tmp_path / "states.csv").write_text(text)
    return read_states(tmp_path / "states.csv").states


@pytest.mark.parametrize(
    "text",
    [
        "key,name,profile\na,A,21345\n",
        "key,name,profile\na,A,21345.0\n",
        "key,name,description,profile\na,A,,21345\nb,B,Own.,\n",
        "key,name,description,profile\na,A,NA,21345\nb,B,Own.,NA\n",
    ],
)
def test_a_profile_without_a_description_is_described_from_its_levels(tmp_path, text):
    assert read(tmp_path, text)[0].descriptions == {"en": DESCRIBED}


@pytest.mark.parametrize("profile", ["21345", "112211", "111111:0.5;111121:0.5"])
def test_a_described_state_keeps_its_words_and_its_profile(tmp_path, profile):
    (state,) = read(tmp_path, f'key,name,description,profile\na,A,Own.,"{profile}"\n')
    assert (state.descriptions, state.profile) == ({"en": "Own."}, profile)


@pytest.mark.parametrize(
    ("profile", "problem"),
    [
        ("21346", "row 3, column profile: .*21346.* from 1 to 5"),
        ("01345", "row 3, column profile"),
        ("112211", "row 3, column description: the cell is empty"),
        ("", "row 3, column description: the cell is empty"),
    ],
)
def test_a_row_that_cannot_be_described_is_refused(tmp_path, profile, problem):
    with pytest.raises(InputError, match=problem):
        read(tmp_path, f"key,name,description,profile\na,A,,11112\nb,B,,{profile}\n")


def test_the_korean_catalogue_adds_an_orthogonal_array_without_full_health():
    states = catalogue("korea")
    assert states[:235] == catalogue("starter")
    profiles = [state.profile for state in states[235:]]
    assert len(profiles) == 25
    assert "11111" not in profiles
    assert set("".join(profiles)) == set("12345")
    for i, j in combinations(range(5), 2):
        assert len({(profile[i], profile[j]) for profile in profiles}) == 25
