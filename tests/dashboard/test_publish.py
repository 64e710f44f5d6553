import io
from pathlib import Path

import pandas as pd
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from estimation.methods import METHODS
from surveyapp.fieldwork.models import Invitation
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.paper_methods import ESTIMATORS, PAPERS, methods_paragraph
from surveyapp.results.running import run_fit
from tests.support.studies import make_study, recruit

pytestmark = pytest.mark.django_db


def fitted(study, method="loess"):
    fit = study.fits.create(method=method)
    run_fit(fit.pk)
    fit.refresh_from_db()
    assert fit.status == "done", fit.message
    return fit


def page(client, study, name="publish"):
    return client.get(reverse(f"admin:{name}", args=[study.slug])).text


def table(client, fit, name, form="csv"):
    address = reverse("admin:paper_table", args=[fit.study.slug, fit.pk, name, form])
    return client.get(address).content


@pytest.fixture
def answered():
    study = make_study(analysis={"methods": ["loess"], "draws": 0, "include_unfinished": False})
    simulate(study, 40)
    return study


def test_the_tables_describe_the_fits_respondents_whatever_happens_later(admin_client, answered):
    recruit(answered, entry="invitation")
    Invitation.objects.bulk_create(Invitation(sample=answered.samples.get()) for _ in range(60))
    ids = list(answered.respondents.values_list("id", flat=True))
    answered.respondents.update(source="survey", background={"age": 34})
    answered.respondents.filter(id__in=ids[:6]).update(background={"age": 35})
    answered.respondents.filter(id__in=ids[30:]).update(status="lapsed")
    fit = fitted(answered)
    answered.respondents.update(background={"age": 60}, status="completed")

    rows = pd.read_csv(io.BytesIO(table(admin_client, fit, "respondents"))).set_index("answer")
    assert rows.loc[["Invited", "Did not finish", "Analysed"], "All (n)"].tolist() == [60, 10, 30]
    assert rows.loc[["18 to 34", "35 to 49"], "All (%)"].tolist() == [80, 20]
    for text in (page(admin_client, answered), page(admin_client, answered, "report")):
        assert "a response rate of 50.0% and a completion rate of 75.0%" in text
        assert "24 (80.0%)" in text
        assert "No uncertainty intervals are reported." in text


def test_simulated_data_is_declared_first_and_in_the_files(admin_client, answered):
    fit = fitted(answered)
    assert methods_paragraph(fit).startswith("These data are simulated")
    rows = pd.read_csv(io.BytesIO(table(admin_client, fit, "weights")))
    stored = {row["state"]: row["weight"] for row in fit.result["weights"]}
    assert dict(zip(rows["state"], rows["weight"], strict=True)) == pytest.approx(stored)
    assert set(rows["source"]) == {"simulated"}
    assert table(admin_client, fit, "respondents", "xlsx").startswith(b"PK")


def test_imported_answers_are_not_credited_to_the_protocol(answered):
    answered.respondents.update(source="imported")
    paragraph = methods_paragraph(fitted(answered))
    assert paragraph.startswith("All answers analysed were collected elsewhere")
    assert "protocol" not in paragraph


def test_the_page_says_what_to_do_without_a_fit(admin_client):
    study = make_study()
    assert "Nothing to publish yet" in page(admin_client, study)


def test_every_method_and_preset_has_its_sentence():
    assert set(ESTIMATORS) == set(METHODS)
    assert set(PAPERS) == {file.stem for file in Path("surveyapp/studies/presets").glob("*.toml")}


def test_the_page_reads_no_respondent_and_no_answer(admin_client, answered):
    fitted(answered)
    with CaptureQueriesContext(connection) as queries:
        assert "Table 1. Respondents" in page(admin_client, answered)
    read = " ".join(query["sql"] for query in queries)
    assert "fieldwork_respondent" not in read
    assert "fieldwork_answer" not in read
