import csv
import random

import pandas as pd
import pytest

from estimation.answers.files import Upload, read_answers
from estimation.answers.tables import COLUMNS, ORDER_UNKNOWN
from estimation.errors import InputError

PAIRS = "respondent,state_a,state_b,healthier"


def read(**texts):
    return read_answers([Upload(f"{name}.csv", text.encode()) for name, text in texts.items()])


def rows(answers, kind):
    return answers.table(kind)[list(COLUMNS[kind])].to_numpy().tolist()


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("pairs", f"{PAIRS}\n1,x,y,y", ["1", "x", "y", "b", "", False]),
        (
            "pairs",
            f"{PAIRS},framing,retest\n1.0,Full Health,DEAD,a,Chronic,TRUE",
            ["1", "full-health", "dead", "a", "chronic", True],
        ),
        ("pairs", "respondent,loser,winner\n1,x,y", ["1", "y", "x", "a", "", False]),
        ("pairs", "respondent_id,state_1,state_2,y\n1,x,z,1", ["1", "x", "z", "a", "", False]),
        ("pairs", "respondent_id,state_1,state_2,y\n1,x,z,0.0", ["1", "x", "z", "b", "", False]),
        ("phe", "respondent_id,state,n_cases,y\n1,x,2000,1", ["1", "x", 2000, "deaths", 1000]),
        (
            "phe",
            "respondent,state,cases,chosen,deaths\n1,x,50,cases,10",
            ["1", "x", 50, "cases", 10],
        ),
        ("ratings", "respondent,state,task,value\n1,x,sg,-0.5", ["1", "x", "sg", -0.5, "", 1]),
        ("placements", "respondent,state,milder,worse,round\n1,x,y,y,2", ["1", "x", "y", "y", 2]),
        ("eq5d", ",".join(COLUMNS["eq5d"]) + "\n1,x,1,2,3,4,5", ["1", "x", 1, 2, 3, 4, 5]),
    ],
)
def test_each_layout_becomes_its_table(kind, text, expected):
    assert rows(read(f=text), kind) == [expected]


def test_winners_without_a_respondent_count_as_different_people_in_unknown_order():
    answers = read(f="winner,loser\nx,y\ny,x\n")
    assert answers.table("pairs")["respondent"].nunique() == 2
    assert answers.table("pairs")[ORDER_UNKNOWN].tolist() == ["true", "true"]
    assert "no respondent column" in answers.notes[0]


def test_other_rows_settle_whether_a_is_a_side_or_a_state():
    by_side = read(f=f"{PAIRS}\n1,b,a,a\n1,c,d,b\n").table("pairs")
    by_key = read(f=f"{PAIRS}\n1,b,a,a\n1,c,d,c\n").table("pairs")
    assert by_side["healthier"].tolist() == ["a", "b"]
    assert by_key["healthier"].tolist() == ["b", "a"]


def test_blank_answers_are_skipped_and_counted_but_a_state_called_na_can_win():
    answers = read(f=f"{PAIRS}\n1,x,y,\n2,x,y,NA\n3,x,NA,NA\n")
    assert rows(answers, "pairs") == [["3", "x", "NA", "b", "", False]]
    assert answers.notes == ["f.csv: skipped 2 rows with a blank answer (rows 2, 3)."]
    assert list(answers.table("pairs")["state_a"].cat.categories) == ["NA", "x"]


def test_other_columns_are_kept_as_text_and_every_row_names_its_file():
    table = read(uk=f"{PAIRS},Age Group\n1,x,y,a,018\n", nl=f"{PAIRS}\n2,x,y,b\n").table("pairs")
    assert table[["age_group", "file"]].to_numpy().tolist() == [["018", "uk"], ["", "nl"]]
    assert set(table.drop(columns="retest").dtypes.astype(str)) == {"category"}


def test_a_row_without_its_optional_cells_is_read_with_a_note():
    answers = read(f=f"{PAIRS},town\n1,x,y,a,Ayr\n2,x,y,b\n")
    assert answers.table("pairs")["town"].tolist() == ["Ayr", ""]
    assert "from row 3" in answers.notes[0]


@pytest.mark.parametrize("seed", range(3))
def test_splitting_a_file_changes_nothing(seed):
    rng = random.Random(seed)
    lines = [
        "{},{},{},a,{}\n".format(rng.randrange(9), *rng.sample("stuvw", 2), rng.choice("EU"))
        for _ in range(40)
    ]
    header, cut = f"{PAIRS},survey\n", rng.randrange(1, 40)
    whole = read(f=header + "".join(lines))
    split = read(f=header + "".join(lines[:cut]), g=header + "".join(lines[cut:]))
    pd.testing.assert_frame_equal(*(a.table("pairs").drop(columns="file") for a in (whole, split)))


def test_an_id_in_two_files_is_one_person_and_a_note_says_so():
    answers = read(f=f"{PAIRS}\n1,x,y,a\n", g=f"{PAIRS}\n1,x,z,a\n")
    assert answers.table("pairs")["respondent"].tolist() == ["1", "1"]
    assert "f.csv, g.csv share respondent IDs" in answers.notes[0]


def test_surveys_keep_their_ids_apart_across_kinds():
    files = {"f": f"{PAIRS},survey\n1,x,y,a,uk\n", "g": f"{PAIRS},survey\n1,x,y,a,nl\n"}
    answers = read(**files, h="respondent,state,cases,chosen,survey\n1,x,2000,cases,nl\n")
    assert answers.table("pairs")["respondent"].tolist() == ["uk:1", "nl:1"]
    assert answers.table("phe")["respondent"].tolist() == ["nl:1"]
    with pytest.raises(InputError, match=r"h\.csv, row 2, column survey"):
        read(**files, h="respondent,state,cases,chosen\n1,x,2000,cases\n")


def test_the_same_answers_twice_are_refused_however_they_were_saved():
    with pytest.raises(InputError, match=r"f\.csv and g\.csv hold the same answers"):
        read(f=f"{PAIRS}\n1,x,y,a\n2,y,z,b\n", g=f"{PAIRS}\n2,y,z,B\n1,x,y,A\n".replace(",", ";"))


def test_a_states_file_describes_the_states_and_settles_letter_case():
    answers = read(pairs=f"{PAIRS}\n1,FLU,y,a\n", states="key,name,description\nflu,Flu,Aches.\n")
    assert [state.name for state in answers.states] == ["Flu"]
    assert answers.table("pairs")["state_a"].tolist() == ["flu"]
    assert answers.notes == ["These states have answers but are not in the states file: y."]


def test_keys_that_look_alike_get_a_note():
    assert "'back pain' and 'back-pain'" in read(f=f"{PAIRS}\n1,back pain,back-pain,a").notes[0]


@pytest.mark.parametrize("name", ["simulated/pairs", "topmodel/pairs", "belgium/eq5d"])
def test_real_files_read_as_the_csv_module_reads_them(shared, name):
    path = shared / "cases" / f"{name}.csv"
    with path.open() as file:
        header, *expected = csv.reader(file)
    table = read_answers([path]).table(path.stem)[header]
    assert [
        [str(v).replace("True", "true").replace("False", "false") for v in row]
        for row in table.to_numpy()
    ] == expected
