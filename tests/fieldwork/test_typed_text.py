import csv
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from surveyapp.results.exporting import export_study
from tests.support.studies import make_study, one_version
from tests.support.visitor import Visitor

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@SUM(A1)"]
ACCENTS = ["Ápolónő, sjuksköterska", "간호사"]


def test_typed_formulas_stay_text_and_accents_survive_in_exports(db, tmp_path):
    background = [
        {"key": "age", "type": "number", "text": "Your age?"},
        {"key": "job", "type": "text", "text": "Your job?"},
    ]
    study = make_study(background=background, versions=one_version({"type": "pair", "count": 1}))
    for job in FORMULAS + ACCENTS:
        visitor = Visitor()
        visitor.start(job=job)
        visitor.finish()

    export_study(study, tmp_path, "csv")
    with (tmp_path / "pairs.csv").open(encoding="utf-8-sig") as file:
        jobs = {row["job"] for row in csv.DictReader(file)}
    assert jobs == {*(f"'{formula}" for formula in FORMULAS), *ACCENTS}

    export_study(study, tmp_path, "xlsx")
    book = tmp_path / "pairs.xlsx"
    headings, *rows = CalamineWorkbook.from_path(book).get_sheet_by_index(0).to_python()
    assert {row[headings.index("job")] for row in rows} == {*FORMULAS, *ACCENTS}
    with ZipFile(book) as parts:
        assert b"<f>" not in parts.read("xl/worksheets/sheet1.xml")
