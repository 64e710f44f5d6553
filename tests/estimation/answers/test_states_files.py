import pytest

from estimation.answers.files import Upload, read_reference, read_states
from estimation.answers.tables import StateInfo
from estimation.errors import InputError


def upload(text):
    return Upload("mine.csv", text.encode())


def test_every_column_of_a_states_file_is_read():
    read = read_states(
        upload(
            "Key;Name;Description;Description pt-BR;Category;Series;Severity rank;Framings;PHE;"
            "Variant of;Reference weight;Profile\n"
            "007;Flu;Aches.;Dói.;Infection;flu;2;Temporary;yes;;0,051;112211\n"
            "b;Flu too;Hurts.;;;;;;;007;;\n"
        )
    )
    descriptions = {"en": "Aches.", "pt-br": "Dói."}
    assert read.states == (
        StateInfo(
            "007",
            "Flu",
            descriptions,
            "Infection",
            "flu",
            2,
            "temporary",
            True,
            "",
            0.051,
            "112211",
        ),
        StateInfo("b", "Flu too", {"en": "Hurts."}, variant_of="007"),
    )
    assert read.notes == []


def test_rs_na_is_an_empty_cell_except_as_a_key():
    text = "key,name,description,series,phe,reference_weight,variant_of\nx,X,D,NA,NA,NA,NA\n"
    assert read_states(upload(text)).states == (StateInfo("x", "X", {"en": "D"}),)


def test_long_descriptions_and_misspelt_columns_get_notes():
    text = f"key,name,description,framing\nx,X,{'ow ' * 71},both\ny,Y,{'ow ' * 70},both\n"
    assert read_states(upload(text)).notes == [
        "mine.csv: descriptions over 70 words are hard to compare: x.",
        "mine.csv: these columns are not used: framing.",
    ]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("x,Y,D,,,", "key: 'x' is already in row 2"),
        ("y,Y,,,,", "description: the cell is empty"),
        ("y" * 101 + ",Y,D,,,", "key: .* 101 characters"),
        ("y," + "n" * 301 + ",D,,,", "name: .* 301 characters"),
        ("y,Y," + "d" * 2001 + ",,,", "description: .* 2,001 characters"),
        ("y,Y,D,z,,", "variant_of: 'z' is not a key"),
        ("y,Y,D,y,,", "variant_of: 'y' is itself a variant"),
        ("y,Y,D,,1.2,", "reference_weight: '1.2'"),
        ("y,Y,D,,,acute", "framings: 'acute'"),
        ("dead,Y,D,,0.4,", "reference_weight: the key dead is reserved"),
        ("full-health,Y,D,x,,", "variant_of: the keys full-health and dead are reserved"),
    ],
)
def test_a_faulty_state_is_refused_by_row(row, message):
    text = f"key,name,description,variant_of,reference_weight,framings\nx,X,D,,,\n{row}\n"
    with pytest.raises(InputError, match=f"row 3, column {message}"):
        read_states(upload(text))


@pytest.mark.parametrize(
    "text",
    [
        "key,weight\n51.10,0.25\n",
        "state,weight,lower,upper,score,se,answers,note\n51.10,0.25,,,1,1,9,\nx,,,,,,0,unbeaten\n",
        "key,name,description,reference_weight\n51.10,X,D,0.25\ny,Y,D,\n",
    ],
)
def test_a_reference_comes_from_any_file_with_weights(text):
    reference = read_reference(upload(text))
    assert reference.name == "mine"
    assert reference.table["weight"].to_dict() == {"51.10": 0.25}
    assert reference.table[["lower", "upper"]].isna().all(axis=None)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("x,-0.1,,", "row 2, column weight"),
        ("x,0.1,,\nx,0.2,,", "already in row 2"),
        ("x,0.2,0.3,0.1", "lower limit is above"),
        ("x,,,", "has no weights"),
    ],
)
def test_a_faulty_reference_is_refused(rows, message):
    with pytest.raises(InputError, match=message):
        read_reference(upload(f"state,weight,lower,upper\n{rows}\n"))
