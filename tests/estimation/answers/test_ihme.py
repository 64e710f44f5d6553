import pytest

from estimation.answers.files import Upload, read_reference, read_states
from estimation.answers.ihme_keys import key_for
from estimation.errors import InputError
from estimation.published import catalogue, published_reference

HEADER = "Sequela,Health state name,Health state lay description,Disability Weight"


def look_alike(*rows, header=HEADER, encoding="utf-8"):
    return Upload("gbd.csv", "\n".join(["A title", header, *rows]).encode(encoding))


@pytest.mark.parametrize("year", [2019, 2021])
def test_a_published_download_gives_states_and_a_reference_on_our_keys(shared, year):
    [path] = (shared / "cases/ihme").glob(f"IHME_GBD_{year}_*")
    states = {state.key: state for state in read_states(path).states}
    reference = read_reference(path).table
    assert 165 <= len(states) <= 180
    assert list(reference.index) == list(states)
    assert reference.loc["diarrhoea-moderate"].round(3).tolist() == [0.188, 0.125, 0.264]
    assert states["diarrhoea-moderate"].series == "diarrhoea"
    assert states["crohns-or-ulcerative-colitis"].framings == "chronic"
    for state in states.values():
        text = state.descriptions["en"]
        assert text.startswith("This person ")
        assert not set(text) & set("ÃÂ�")
    printed = published_reference("gbd2013").table["weight"]
    assert set(states) - set(printed.index) <= {
        "hearing-loss-unilateral",
        "intensive-care-unit-admission",
    }
    assert (reference["weight"] - printed).abs().max() < 0.0011


def test_every_starter_name_leads_to_its_own_key():
    states = catalogue("starter")
    assert [key_for(state.name) for state in states] == [state.key for state in states]


@pytest.mark.parametrize(
    ("header", "weight", "encoding"),
    [
        (HEADER, '"0.2\n(0.1-0.3)"', "utf-8"),
        (HEADER.upper(), "0.2 (0.1\u20130.3)", "cp1252"),
        ("x,Health state,Lay description,Disability weight (95% UI)", "0·2 (0·1 to 0·3)", "utf-16"),
        ("x,healthstate_name,lay_description,mean,lower,upper", "0.2,0.1,0.3", "utf-8-sig"),
    ],
)
def test_other_spellings_dashes_and_encodings_read_alike(header, weight, encoding):
    file = look_alike(f'a,"DIARRHEA, Mild",Runs a lot ,{weight}', header=header, encoding=encoding)
    assert read_reference(file).table.loc["diarrhoea-mild"].tolist() == [0.2, 0.1, 0.3]
    assert read_states(file).states[0].descriptions == {"en": "This person runs a lot."}


def test_skipped_rows_and_long_descriptions_are_reported():
    found = read_states(
        look_alike(
            f"a,Itch,has {'an itch ' * 40},0.1",
            f"b,itch,has {'an itch ' * 40},--",
            "c,Itch and cough,(combined DW),0.3",
            "d,Other,(custom DW),0.3",
            "e,Nothing,,0",
            "f,Cough,coughs.,0.2",
            "g,Cough,coughs.,0.4",
        )
    )
    assert [(state.key, state.reference_weight) for state in found.states] == [("itch", 0.1)]
    notes = " ".join(found.notes)
    for expected in (
        "health state (row 4)",
        "several states (row 5)",
        "placeholder for a description (row 6)",
        "no description (row 7)",
        "weights for 'Cough', which is left out (rows 8, 9)",
        "over 70 words are hard to compare: itch",
    ):
        assert expected in notes


def test_a_stated_duration_or_a_lasting_state_limits_the_framing():
    rows = ["a,A,sneezes each year.,", "b,B,aches for three days.,", "c,Ear amputation,is sore.,"]
    states = read_states(look_alike(*rows, "d,D,aches.,")).states
    assert [state.framings for state in states] == ["chronic", "temporary", "chronic", "both"]


def test_an_unreadable_weight_is_refused_with_its_row():
    with pytest.raises(InputError, match="row 3, column Disability Weight"):
        read_reference(look_alike("a,Itch,itches.,12 (10-14)"))
