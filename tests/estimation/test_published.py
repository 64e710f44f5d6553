import re
from collections import Counter

import pandas as pd
import pytest

from estimation.errors import InputError
from estimation.published import (
    CATALOGUES,
    REFERENCES,
    catalogue,
    load_reference,
    published_reference,
)

DISEASE_NAMES = re.compile(
    r"\b(adhd|aids|alzheimer|ana?emi|angina|anorexi|arthritis|asperger|asthma|autis|bipolar"
    r"|bulimi|cancer|caries|cirrhosis|colitis|concussion|copd|crohn|dementia|depressi|diabet"
    r"|epilep|filaria|fistula|goitre|gout|heart attack|heart failure|herpes|hiv|kwashiorkor"
    r"|migraine|parkinson|schizo|sclerosis|shingles|stroke|syndrome|tinnitus|tuberculosis|tumour"
    r"|vertigo)|itis\b|thyroid",
    re.IGNORECASE,
)
DURATIONS = re.compile(
    r"permanent|temporar|lifelong|rest of|\b(for|lasts?) \w+ (day|week|month|year)"
)


def weights(name):
    return published_reference(name).table["weight"]


def words(text):
    return re.findall(r"[a-z0-9']+", text.lower())


def six_word_runs(text):
    found = words(text)
    return {tuple(found[start : start + 6]) for start in range(len(found) - 5)}


@pytest.fixture(scope="module")
def starter():
    return {state.key: state for state in catalogue("starter")}


@pytest.fixture(scope="module")
def descriptions(starter):
    return {key: state.descriptions["en"] for key, state in starter.items()}


def test_each_reference_has_as_many_states_as_its_source_table():
    assert {name: weights(name).index.nunique() for name in REFERENCES} == {
        "gbd2010": 220,
        "gbd2013": 235,
        "europe2015": 214,
        "korea2016": 256,
        "dutch1997": 176,
    }


@pytest.mark.parametrize("name", REFERENCES)
def test_weights_lie_between_zero_and_one_and_inside_their_intervals(name):
    table = published_reference(name).table
    assert list(table.columns) == ["weight", "lower", "upper"]
    assert table.index.is_unique
    assert table["weight"].between(table["lower"].fillna(0), table["upper"].fillna(1)).all()
    assert table.min().min() >= 0
    assert table.max().max() <= 1


def test_gbd_2013_has_the_summary_figures_of_salomon_2015():
    gbd = weights("gbd2013")
    assert (gbd.min(), gbd.median(), gbd.max()) == pytest.approx((0.003, 0.128, 0.778))
    assert (gbd < 0.04).sum() == 59


def test_the_european_weights_have_the_range_of_haagsma_2015():
    europe = weights("europe2015")
    assert (europe.min(), europe.max()) == pytest.approx((0.004, 0.677))


def test_the_korean_weights_correlate_with_gbd_2010_as_in_ock_2016():
    # The paper's other three models give 0.802, 0.681 and 0.574.
    assert weights("korea2016").corr(weights("gbd2010")) == pytest.approx(0.796, abs=0.0005)


def test_dutch_weights_are_turned_so_that_zero_is_full_health():
    # End-stage disease is printed as 0.07 (0.039 to 0.100).
    row = published_reference("dutch1997").table.loc["0.5"]
    assert list(row) == pytest.approx([0.93, 0.900, 0.961])


def test_dutch_codes_stay_text():
    assert {"51.1", "51.10"} <= set(weights("dutch1997").index)


def test_the_four_misprinted_dutch_intervals_are_left_out():
    table = published_reference("dutch1997").table
    assert set(table.index[table["lower"].isna()]) == {"1.1P", "29.3P", "34.1", "34.3"}


def test_a_reference_loads_by_name_with_its_citation():
    assert "Haagsma" in load_reference("europe2015").citation


def test_a_reference_loads_from_a_file(tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("state,weight\n007,0.25\nNA,0.5\n")
    assert load_reference(str(path)).table["weight"].to_dict() == {"007": 0.25, "NA": 0.5}


@pytest.mark.parametrize("load", [load_reference, published_reference])
@pytest.mark.parametrize("name", ["gbd2031", "", "x" * 5000], ids=["typo", "empty", "long"])
def test_an_unknown_reference_is_refused_with_the_names_on_offer(load, name):
    with pytest.raises(InputError, match="gbd2010, gbd2013, europe2015, korea2016, dutch1997"):
        load(name)


def test_an_unknown_catalogue_is_refused_with_the_names_on_offer():
    with pytest.raises(InputError, match="starter"):
        catalogue("gbd2013")


def test_the_starter_catalogue_says_whose_wording_it_is():
    assert "model-written" in CATALOGUES["starter"]
    assert "not GBD's" in CATALOGUES["starter"]


def test_the_starter_catalogue_holds_exactly_the_gbd_2013_states():
    assert sorted(state.key for state in catalogue("starter")) == sorted(weights("gbd2013").index)


def test_descriptions_are_distinct_sentences_of_at_most_seventy_words(descriptions):
    assert len(set(descriptions.values())) == 235
    for key, text in descriptions.items():
        assert re.fullmatch(r"This person .+\.", text), key
        assert len(words(text)) <= 70, key


@pytest.mark.parametrize("banned", [DISEASE_NAMES, DURATIONS], ids=["disease", "duration"])
def test_descriptions_name_no_disease_and_no_duration(descriptions, banned):
    assert [key for key, text in descriptions.items() if banned.search(text)] == []


def test_enough_states_take_both_framings_to_link_the_two_scales(starter):
    framings = Counter(state.framings for state in starter.values())
    assert set(framings) == {"chronic", "temporary", "both"}
    assert framings["both"] >= 100


def test_framings_that_make_no_sense_are_not_offered(starter):
    for key, state in starter.items():
        if key.startswith(("amputation", "intellectual-disability")) or "long-term" in key:
            assert state.framings == "chronic", key
        if key.startswith("myocardial-infarction") or "short-term" in key:
            assert state.framings == "temporary", key


def test_every_ladder_climbs_in_the_order_of_the_gbd_2013_weights(starter):
    gbd = weights("gbd2013")
    ladders = {}
    for state in starter.values():
        if state.series:
            ladders.setdefault(state.series, {})[state.severity_rank] = gbd[state.key]
    assert ladders
    for series, rungs in ladders.items():
        assert pd.Series(rungs).sort_index().is_monotonic_increasing, series


def test_no_description_shares_six_words_in_a_row_with_ihme(descriptions, shared):
    folder = shared / "cases" / "ihme"
    sheets = [
        pd.read_csv(next(folder.glob("*.csv")), header=None, dtype=str, encoding_errors="replace"),
        pd.read_excel(next(folder.glob("*.XLSX")), header=None, dtype=str, engine="calamine"),
    ]
    theirs = set()
    for sheet in sheets:
        runs = set().union(*map(six_word_runs, set(sheet.stack().dropna())))
        assert len(runs) > 1000
        theirs |= runs
    borrowed = [key for key, text in descriptions.items() if six_word_runs(text) & theirs]
    assert borrowed == []
