import pandas as pd
import pyreadstat
import pytest
from python_calamine import CalamineWorkbook

from estimation.answers.files import read_answers
from estimation.answers.writing import csv_text, write_table
from surveyapp.fieldwork.decisions import exclude
from surveyapp.fieldwork.models import Flag
from surveyapp.results import census
from surveyapp.results.codebook import answer_variables
from surveyapp.results.exporting import export_study
from surveyapp.results.importing.operation import import_answers
from tests.results.stored import add_pair, add_person
from tests.support.fits import good_fit
from tests.support.studies import make_study, study_answers

OPTIONS = [{"code": "cat", "text": "=A cat"}, {"code": "none", "text": "No pet"}]
BACKGROUND = [
    {"key": "pet", "type": "choice", "text": "Which pet? " + "é" * 200, "options": OPTIONS},
    {"key": "job", "type": "text", "text": "Your job?"},
]


@pytest.fixture
def pets(db):
    study = make_study(background=BACKGROUND, min_age=None, max_age=None)
    add_pair(add_person(study, background={"pet": "none", "job": "=1+1"}), choice="b")
    add_pair(add_person(study), retest=True)
    return study


@pytest.mark.parametrize("size", [1, 2, 900])
def test_parts_add_up_to_the_table_that_a_fit_reads(study, tmp_path, monkeypatch, size):
    monkeypatch.setattr(census, "PEOPLE_AT_ONCE", size)
    add_pair(add_person(study, source="simulated", background={"unreal": 1}))
    add_person(study, background={"silent": 1})
    first = add_person(study, background={"zone": ["a", "b"], "age": 30})
    led = add_person(study, interviewer=study.interviewers.create(name="=Lead"))
    excluded, stopped = (
        add_person(study, background={"gone": 1}),
        add_person(study, status="lapsed"),
    )
    last = add_person(study, background={"band": 'x,"y"\nz', "sample": "theirs"})
    for person in (last, first, excluded, led, first):
        add_pair(person, seconds=2.5)
    for _ in range(15):
        add_pair(stopped, seconds=0.1)
    add_pair(last, detail={"age": "31", "aside": "late"})
    add_pair(led, kind="phe", question="phe", offer=2000, choice="cases", detail={"deaths": 500})
    exclude(excluded, "A test")

    export = export_study(study, tmp_path)

    assert not Flag.objects.exists()
    whole = study_answers(study)
    assert Flag.objects.exists()
    assert list(whole.tables) == ["pairs", "phe"]
    for kind, table in whole.tables.items():
        assert (tmp_path / f"{kind}.csv").read_bytes() == csv_text(table).encode()
    assert whole.notes == export.notes[: len(whole.notes)] != []


@pytest.mark.parametrize(("format", "cut"), [("dta", 69), ("sav", 122)])
def test_labels_are_in_the_file_and_read_back_as_the_same_values(pets, tmp_path, format, cut):
    export_study(pets, tmp_path, format)
    read = getattr(pyreadstat, f"read_{format}")
    stored, meta = read(tmp_path / f"pairs.{format}")
    assert meta.column_names_to_labels["pet"] == "Which pet? " + "é" * cut
    assert all(meta.column_labels)
    assert meta.variable_value_labels["pet"] == {1: "cat", 2: "none", 3: "declined"}
    assert stored["healthier"].tolist() == [2, 1]
    back = read_answers(tmp_path / f"pairs.{format}").tables["pairs"]
    assert back[["healthier", "retest", "pet", "job"]].to_numpy().tolist() == [
        ["b", False, "none", "=1+1"],
        ["a", True, "", ""],
    ]
    book = read(tmp_path / f"codebook.{format}")[0].query("column == 'pet'")
    assert book[["code", "meaning", "number"]].to_numpy().tolist()[1] == ["none", "No pet", 2]


@pytest.mark.parametrize("format", ["dta", "sav"])
def test_labelled_levels_stay_numbers(study, tmp_path, format):
    levels = {"mobility": 1, "self_care": 2, "activities": 3, "pain": 4, "anxiety": 5}
    table = pd.DataFrame([{"respondent": "r", "state": "s0", **levels}])
    write_table(table, tmp_path / f"eq5d.{format}", answer_variables(study, table.columns))
    back = read_answers(tmp_path / f"eq5d.{format}").tables["eq5d"]
    assert back[list(levels)].iloc[0].to_dict() == levels


def test_a_codebook_holds_typed_text_as_text(pets, tmp_path):
    export_study(pets, tmp_path)
    assert ",choice,cat,'=A cat\n" in (tmp_path / "codebook.csv").read_text()
    export_study(pets, tmp_path, "xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / "codebook.xlsx").get_sheet_by_index(0).to_python()
    assert ["cat", "=A cat"] in [row[4:] for row in rows]


def test_further_methods_have_a_suffix_and_an_old_fit_a_note(study, tmp_path):
    add_pair(add_person(study))
    good_fit(study, "phe", simulated=True)
    export = export_study(study, tmp_path)
    assert [path.stem for path in export.paths] == ["states", "pairs", "weights-phe", "codebook"]
    assert "weights-phe.csv comes from simulated answers" in " ".join(export.notes)
    assert "have changed since" in " ".join(export.notes)


@pytest.mark.parametrize("format", ["csv", "xlsx", "dta", "sav"])
def test_a_thousand_draws_beside_the_answers_are_skipped(pets, tmp_path, format):
    export_study(pets, tmp_path, format)
    draws = pd.DataFrame([{"state": "s0"} | {f"draw_{n}": 0.1 for n in range(1000)}])
    write_table(draws, tmp_path / f"draws.{format}")
    answers = read_answers(sorted(tmp_path.iterdir()))
    assert {kind: len(table) for kind, table in answers.tables.items()} == {"pairs": 2}
    assert sum("left out, because it holds" in note for note in answers.notes) == 2


def test_a_de_identified_export_names_nobody_and_is_not_imported_twice(pets, tmp_path):
    lead = pets.interviewers.create(name="SECRET")
    add_pair(add_person(pets, interviewer=lead, panel_id="SECRET", token="SECRET"))
    (given := tmp_path / "SECRET.csv").write_text(
        "respondent,state_a,state_b,healthier,email,interviewer\nSECRET,s0,s1,a,SECRET,SECRET2\n"
    )
    import_answers(pets, [given])
    export = export_study(pets, tmp_path / "out", de_identified=True)
    text = "".join(path.read_text() for path in export.paths)
    assert "SECRET" not in text
    assert "1+1" not in text
    pairs = pd.read_csv(export.paths[1], dtype=str)
    assert (pairs["interviewer"][2], pairs["pet"][0]) == ("1", "none")
    report = import_answers(pets, export.paths)
    assert (report.answers.total(), report.skipped) == (0, 4)
