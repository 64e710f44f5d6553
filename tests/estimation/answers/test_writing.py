import zipfile

import numpy as np
import pandas as pd
import pytest

from estimation.answers.files import read_answers, read_states
from estimation.answers.tables import StateInfo
from estimation.answers.writing import csv_text, states_table, write_table
from estimation.errors import InputError

FORMATS = ["csv", "xlsx", "dta", "sav"]
AWKWARD = [
    *("51.10", "007", "NA", "=x", "-a", "-5", "+1", "@b", "'=x", "'q", '="007"', "TRUE", "1e5"),
    *('a,"b";c', "두통", "<r>&</r>", "_x0041_", "http://example.org"),
]


@pytest.mark.parametrize("extension", FORMATS)
def test_states_read_back_exactly(tmp_path, extension):
    states = (
        *(StateInfo(key, key, {"en": key}, profile=key) for key in AWKWARD),
        StateInfo("x", "X", {"en": "One.\n\nTwo.", "pt-br": ("é 통 " * 500).strip()}, phe=False),
        StateInfo("y", "Y", {"en": "D"}, "C", "s", 2, "chronic", True, "=x", 0.1 + 0.2),
    )
    write_table(states_table(states), tmp_path / f"states.{extension}")
    assert read_states(tmp_path / f"states.{extension}").states == states


@pytest.mark.parametrize("extension", FORMATS)
def test_answers_read_back_exactly(tmp_path, extension):
    values = np.random.default_rng(1).uniform(-1, 1, len(AWKWARD))
    shared = {"respondent": AWKWARD, "comment": AWKWARD}
    tables = {
        "ratings": shared | {"state": AWKWARD, "task": "tto", "value": values, "round": 2},
        "pairs": shared | {"state_a": AWKWARD, "state_b": "z", "healthier": "b", "retest": True},
    }
    for kind, columns in tables.items():
        frame = pd.DataFrame(columns).astype({"respondent": "category"})
        write_table(frame, tmp_path / f"{kind}.{extension}")
        read = read_answers(tmp_path / f"{kind}.{extension}").table(kind)
        assert read[list(frame)].to_dict("list") == frame.to_dict("list")


@pytest.mark.parametrize("extension", FORMATS)
def test_a_table_without_rows_can_be_written_and_read(tmp_path, extension):
    write_table(pd.DataFrame(columns=["winner", "loser"]), tmp_path / f"x.{extension}")
    with pytest.raises(InputError, match="no answers"):
        read_answers(tmp_path / f"x.{extension}")


def test_csv_escapes_formulas_but_not_numbers():
    frame = pd.DataFrame({"=h": ["=1+1", "\t@x", "-2+3", None], "n": [-0.5, np.nan, 1e-7, 2]})
    assert csv_text(frame) == "'=h,n\n'=1+1,-0.5\n'\t@x,\n'-2+3,1e-07\n,2.0\n"


def test_xlsx_holds_no_formula_and_keeps_numbers_numeric(tmp_path):
    write_table(pd.DataFrame({"=h": ["=1+1", "{=A1}"], "n": [-0.5, 1]}), tmp_path / "x.xlsx")
    with zipfile.ZipFile(tmp_path / "x.xlsx") as archive:
        xml = archive.read("xl/worksheets/sheet1.xml").decode()
    assert "</f>" not in xml
    assert '<c r="B2"><v>-0.5</v>' in xml


@pytest.mark.parametrize("extension", ["dta", "sav"])
def test_column_names_are_made_legal_for_stata_and_spss(tmp_path, extension):
    names = [
        "winner",
        "loser",
        "2nd wave",
        "by",
        "long",
        "str1",
        "연령",
        "é" * 40,
        "x" * 70,
        "x" * 71,
    ]
    write_table(pd.DataFrame({name: [f"{name} 1"] for name in names}), tmp_path / f"x.{extension}")
    row = read_answers(tmp_path / f"x.{extension}").table("pairs").iloc[0]
    assert {f"{name} 1" for name in names} <= set(row)
    assert row[["v2nd_wave", "long"]].tolist() == ["2nd wave 1", "long 1"]


def test_a_failed_write_leaves_the_older_file_alone(tmp_path):
    path = tmp_path / "x.xlsx"
    path.write_text("old")
    with pytest.raises(InputError, match="more text than an Excel cell holds"):
        write_table(pd.DataFrame({"text": ["x" * 40_000]}), path)
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("x.xlsx", "old")]


@pytest.mark.parametrize("name", ["x.pdf", "absent/x.csv"])
def test_an_impossible_path_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot be written"):
        write_table(pd.DataFrame({"a": [1]}), tmp_path / name)
