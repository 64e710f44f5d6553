import random
import zipfile

import pandas as pd
import pytest
import xlsxwriter

from estimation.answers import delimited, limits
from estimation.answers.files import Upload, read_answers
from estimation.answers.writing import write_table
from estimation.errors import InputError

PAIRS = "respondent,state_a,state_b,healthier\n"
PHE = "respondent,state,cases,chosen\n"
RATINGS = "respondent,state,task,value\n"
EQ5D = "respondent,state,mobility,self_care,activities,pain,anxiety\n"


def read(text):
    return read_answers([Upload("f.csv", text.encode())])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (PAIRS, "no answers"),
        ("a,b\n1,2\n", "no header was recognised"),
        ("respondent;state_a;healthier\n", "no column named state_b"),
        ("state,weight\nx,0.1\n", "holds weights, not answers"),
        (PAIRS.strip() + ",State A\n1,x,y,a,z\n", "two columns are both read as state_a"),
        (PAIRS + "1,x,y,a\n1,x,y\n", "row 3: this row has 3 cells"),
        (PAIRS + "1,x,y,a\n1,x,y,a,b\n", "row 3: this row has 5 cells"),
        (PAIRS + '1,"x,y,a\n2,"x,y,a\n', "row 2: a quoted cell"),
        (PAIRS + "1,x,y,a\n1,x\0,y,a\n", "row 3: a NUL byte"),
        ("Title\n\n" + PAIRS + "\n1,x,y,z\n", "row 5, column healthier: 'z'"),
        (PAIRS + "1,x,x,a\n", "row 2, column state_b: 'x' is compared with itself"),
        (PAIRS + ",x,y,a\n", "row 2, column respondent: the cell is empty"),
        (PAIRS + "1,b,a,a\n", "could mean a side or the state"),
        (PAIRS + "1,flu,y,a\n1,Flu,y,a\n", "differ only in letter case"),
        (PHE + "1,x,1.5,cases\n", "row 2, column cases: '1.5'"),
        (PHE + "1,x,900,cases\n", "above the number of deaths"),
        (PHE + "1,x,1,500,cases\n", "row 2: this row has 5 cells"),
        (PHE + "1,x,1500,both\n", "column chosen: 'both'"),
        (RATINGS + "1,x,vas,120\n", "'120'.*0 to 100"),
        (RATINGS + "1,x,pto1,999\n", "'999'.*1000 or more"),
        (RATINGS + "1,x,sg,1.2\n", "'1.2'.*at most 1"),
        (RATINGS + "1,x,tto,-inf\n", "column value: '-inf'"),
        (EQ5D + "1,x,1,1,1,6,1\n", "row 2, column pain: '6'.*1 to 5"),
        (EQ5D + "1,x,1,1.5,1,1,1\n", "column self_care: '1.5'"),
    ],
)
def test_a_faulty_file_is_refused_with_its_name_and_the_cause(text, message):
    with pytest.raises(InputError, match=message) as error:
        read(text)
    assert "f.csv" in str(error.value)


def test_one_error_lists_ten_bad_cells_across_columns_and_counts_the_rest():
    with pytest.raises(InputError) as error:
        read(EQ5D + "1,x,0,1,1,1,9\n" * 8)
    lines = str(error.value).splitlines()
    assert lines[1].startswith("f.csv, row 2, column anxiety")
    assert lines[10:] == ["... and 6 more."]


@pytest.mark.parametrize("position", range(5))
def test_a_long_row_is_refused_wherever_the_parser_starts_a_chunk(monkeypatch, position):
    monkeypatch.setattr(delimited, "_CHUNK_CELLS", 8)
    rows = ["1,x,y,a\n"] * 5
    rows[position] = "1,x,y,a,b\n"
    with pytest.raises(InputError, match=f"row {position + 2}: this row has 5 cells"):
        read(PAIRS + "".join(rows))


def test_folders_and_missing_files_are_named(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        read_answers([tmp_path])
    with pytest.raises(InputError, match=r"nothing\.csv does not exist"):
        read_answers([tmp_path / "nothing.csv"])


@pytest.mark.parametrize("start", [b"", b"PK\x03\x04", b"<stata_dta>", b"$FL2", b"\xff\xfe"])
def test_binary_junk_is_refused(start):
    with pytest.raises(InputError, match="junk"):
        read_answers([Upload("junk", start + random.Random(1).randbytes(3000))])


@pytest.mark.parametrize("extension", ["xlsx", "dta", "sav"])
def test_a_half_copied_file_is_refused(tmp_path, extension):
    path = tmp_path / f"x.{extension}"
    frame = pd.DataFrame({"winner": [f"s{i}" for i in range(500)], "loser": "y"})
    write_table(frame, path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match="not a readable"):
        read_answers(path)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_ROWS", "MAX_COLUMNS", "MAX_STATES"])
def test_a_file_past_a_limit_is_refused(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="over the limit of 2"):
        read(PAIRS + "1,x,y,a\n1,y,z,a\n1,z,x,a\n")


def test_two_thousand_states_are_read_and_one_more_is_refused():
    rows = [f"1,s{i},s{i + 1},a\n" for i in range(2000)]
    assert len(read(PAIRS + "".join(rows[:-1])).table("pairs")["state_a"].cat.categories) == 2000
    with pytest.raises(InputError, match="2,001 different states"):
        read(PAIRS + "".join(rows))


def test_a_small_workbook_that_would_fill_the_memory_is_refused(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "far.xlsx") as book:
        book.add_worksheet().write("XFD1048576", 1)
    with pytest.raises(InputError, match="16,384 columns"):
        read_answers(tmp_path / "far.xlsx")
    monkeypatch.setattr(limits, "MAX_EXPANDED_XLSX_BYTES", 50_000)
    with zipfile.ZipFile(tmp_path / "far.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 50_000)
    with pytest.raises(InputError, match="bytes unpacked"):
        read_answers(tmp_path / "far.xlsx")
