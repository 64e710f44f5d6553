import io
import re
import zipfile

from surveyapp.results import exporting
from tests.results.stored import add_pair, add_person
from tests.support.fits import good_fit

URL = "/admin/studies/pilot/data/"


def test_every_download_on_the_page_works(sign_in, study):
    add_pair(add_person(study, source="imported", code="someone@example.org"))
    good_fit(study)
    client = sign_in("analyst")
    links = re.findall(rf'href="{URL}([^"]+)"', client.get(URL).text)
    files = {link: client.get(URL + link).getvalue() for link in links}
    assert len(files) == 8
    for form in exporting.FORMATS:
        archive = zipfile.ZipFile(io.BytesIO(files[f"{form}.zip"]))
        names = [f"{name}.{form}" for name in ("states", "pairs", "weights", "codebook")]
        assert archive.namelist() == [*names, "NOTES.txt"]
        assert b"someone" not in archive.read(names[1])
    assert files[links[4]].startswith(b"state,weight,lower,upper,score,se,answers,note\ns0,0.02,")
    assert client.get(URL + links[4].replace("weights", "draws")).status_code == 404


def test_too_many_rows_for_excel_get_a_message(owner, study, monkeypatch):
    monkeypatch.setattr(exporting, "XLSX_ROWS", 2)
    for _ in range(3):
        add_pair(add_person(study))
    page = owner.get(URL + "xlsx.zip", follow=True).text
    assert "Excel holds 2 rows, and this study has 3 answers" in page
