"""An ordinary file, however it was saved, gives the same result as a clean one."""

import pandas as pd
import pyreadstat
import pytest
import xlsxwriter

from estimation.answers.files import Upload, read_answers, read_reference, read_states
from estimation.errors import InputError

HEADER = "respondent,state_a,state_b,healthier,town\n"
BODY = "r1,51.10,007,a,Zürich\nr2,NA,51.10,b,Liège\n"
CLEAN = HEADER + BODY
ROWS = [["r1", "51.10", "007", "a", "Zürich"], ["r2", "NA", "51.10", "b", "Liège"]]
COLUMNS = HEADER.strip().split(",")
TEXT_FORMS = {
    "clean": CLEAN,
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "sep line": "sep=~\n" + CLEAN.replace(",", "~"),
    "title rows": "Pilot survey, wave 1\n\nExported today\n" + CLEAN,
    "Qualtrics": HEADER + "Who,Left,Right,Which?,Where\n" + '"{""ImportId"":""Q1""}",,,,\n' + BODY,
    "R write.csv": f",{HEADER}1,r1,51.10,007,a,Zürich\n2,r2,NA,51.10,b,Liège\n",
    "R write.table": '"respondent" "state_a" "state_b" "healthier" "town"\n'
    '"1" "r1" "51.10" "007" "a" "Zürich"\n"2" "r2" "NA" "51.10" "b" "Liège"\n',
    "blank rows": HEADER + "\n,,,,\n" + BODY + "\n \n",
    "case and spacing": " Respondent ,State A,STATE-B,Healthier,Town\n"
    + BODY.replace(",a,", ", A ,"),
    "trailing delimiters": HEADER + BODY.replace("\n", ",\n"),
    "repeated header": HEADER + BODY.replace("\n", "\n" + HEADER, 1),
    "text formulas": CLEAN.replace("007", '="007"'),
    "keys as answers": CLEAN.replace(",a,", ",51.10,").replace(",b,", ",51.10,"),
}


def pairs(source):
    return read_answers([source]).table("pairs")[COLUMNS].to_numpy().tolist()


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return path


@pytest.mark.parametrize("form", TEXT_FORMS)
def test_a_text_file_in_any_form_gives_the_same_rows(form):
    assert pairs(Upload("x.csv", TEXT_FORMS[form].encode())) == ROWS


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_any_encoding_gives_the_same_rows(encoding):
    assert pairs(Upload("x.csv", CLEAN.encode(encoding))) == ROWS


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", "Har svært ved at gå, og får åndenød på trapper."),
        ("cp1250", "Odczuwa silny ból głowy i często ma trudności z zaśnięciem. Źle się czuje."),
        ("cp1251", "Испытывает сильную головную боль и плохо спит."),
        ("cp1254", "Şiddetli baş ağrısı çeker ve günlük işlerini yapmakta zorlanır."),  # noqa: RUF001
        ("cp949", "심한 두통이 있고 일상 생활을 하는 데 어려움이 있습니다."),
        ("cp932", "ひどい頭痛があり、日常生活に支障があります。"),
        ("gb18030", "患有严重的头痛，日常生活有很大的困难，晚上不能睡觉。"),  # noqa: RUF001
    ],
)
def test_a_code_page_is_detected_and_named_in_a_note(encoding, text):
    read = read_states(Upload("s.csv", f'key,name,description\nx,X,"{text}"\n'.encode(encoding)))
    assert read.states[0].descriptions == {"en": text}
    assert encoding in read.notes[0]


def test_mixed_encodings_are_refused():
    with pytest.raises(InputError, match=r"row 4.*not UTF-8"):
        pairs(Upload("x.csv", CLEAN.encode() + "r3,x,y,a,Malmö\n".encode("cp1252")))


@pytest.mark.parametrize("bid", ["1,500", "1.500", "1 500", "1'500", "1500,00", "1.5e3", "1,500.0"])
def test_a_bid_may_have_a_thousands_separator(bid):
    content = f"respondent;state;cases;chosen\n1;x;{bid};Deaths\n".encode()
    assert read_answers(Upload("x.csv", content)).table("phe")["cases"].tolist() == [1500]


def test_the_task_settles_whether_a_comma_is_decimal():
    content = b"respondent;state;task;value\n1;x;VAS;1,500\n1;x;PTO 1;1,500\n1;x;tto;-0,250\n"
    table = read_answers(Upload("x.csv", content)).table("ratings")
    assert table["value"].tolist() == [1.5, 1500, -0.25]


def test_a_workbook_may_have_a_cover_sheet_a_title_and_several_kinds(tmp_path):
    path = workbook(
        tmp_path / "x.xlsx",
        Cover=[["Read me"]],
        Pairs=[["Title"], [], COLUMNS, *ROWS],
        PHE=[["respondent", "state", "cases", "chosen"], [12, 7, 1500, "cases"]],
    )
    answers = read_answers(path)
    assert pairs(path) == ROWS
    assert answers.table("phe").iloc[0].tolist() == ["12", "7", 1500, "cases", 1000, "x"]
    assert "'Cover'" in answers.notes[0]


def test_two_sheets_of_one_kind_are_refused(tmp_path):
    path = workbook(tmp_path / "x.xlsx", Raw=[COLUMNS, *ROWS], Clean=[COLUMNS, ROWS[0]])
    with pytest.raises(InputError, match=r"'Raw'.*'Clean' both hold pairs"):
        pairs(path)


def test_a_spreadsheet_error_is_refused_at_its_row_in_excel(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "x.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("B3", ["state", "weight"])
        sheet.write("B4", "x")
        sheet.write_formula("C4", "=1/0", None, "#DIV/0!")
    with pytest.raises(InputError, match="row 4, column weight: '#DIV/0!'"):
        read_reference(tmp_path / "x.xlsx")


@pytest.mark.parametrize("write", [pyreadstat.write_dta, pyreadstat.write_sav])
def test_value_labels_stand_for_codes_and_codes_for_worded_levels(tmp_path, write):
    frame = pd.DataFrame(
        {"respondent": 1.0, "state": [1, 2, 2], "task": 1, "value": [100, 40, 99], "sex": 2}
    )
    labels = {
        "state": {1: "asthma", 2: "cough"},
        "task": {1: "VAS"},
        "value": {100: "Best health", 99: "Don't know"},
        "sex": {1: "Male", 2: "Female"},
    }
    write(frame, tmp_path / "data", variable_value_labels=labels)
    table = read_answers(tmp_path / "data").table("ratings")
    assert table[["respondent", "state", "task", "value", "sex"]].to_numpy().tolist() == [
        ["1", "asthma", "vas", 100, "Female"],
        ["1", "cough", "vas", 40, "Female"],
    ]


def test_a_labelled_bid_is_never_taken_for_its_code(tmp_path):
    frame = pd.DataFrame({"respondent": [1], "state": "x", "cases": 1, "chosen": "cases"})
    path = tmp_path / "x.sav"
    pyreadstat.write_sav(frame, path, variable_value_labels={"cases": {1: "1,500"}})
    assert read_answers(path).table("phe")["cases"].tolist() == [1500]
    pyreadstat.write_sav(frame, path, variable_value_labels={"cases": {1: "1,500 people"}})
    with pytest.raises(InputError, match="row 1, column cases: '1,500 people' is not allowed"):
        read_answers(path)


def test_stata_single_precision_reads_as_it_was_typed(tmp_path):
    frame = pd.DataFrame({"state": ["x"], "weight": pd.Series([0.1], dtype="float32")})
    frame.to_stata(tmp_path / "x.dta")
    assert read_reference(tmp_path / "x.dta").table["weight"].tolist() == [0.1]
