import csv
import io

import pytest

from surveyapp.api import answers
from surveyapp.results import streaming
from tests.results.stored import add_pair, add_person

URL = "/api/v1/studies/pilot/answers/pairs/"


@pytest.fixture
def places(study, monkeypatch):
    monkeypatch.setattr(streaming, "PEOPLE_FOR_A_PAGE", 2)
    add_pair(add_person(study, source="preview"))
    add_pair(add_person(study, source="simulated"))
    for code in "abc":
        person = add_person(study, code=code, version=code, background={"email": "hidden"})
        for second in ("s1", "s2", "s3"):
            add_pair(person, second=second)
    return [(code, position) for code in "abc" for position in (1, 2, 3)]


def found(rows):
    return [(row["respondent"], int(row["position"])) for row in rows]


def as_csv(response):
    return list(csv.DictReader(io.StringIO(b"".join(response.streaming_content).decode())))


def test_pages_cover_the_csv_both_ways_and_only_the_first_counts(api, places, monkeypatch):
    rows = as_csv(api.get(URL + "?format=csv"))
    assert found(rows) == places
    assert "email" not in rows[0]
    pages = [api.get(URL + "?page_size=4").json()]
    monkeypatch.delattr(answers, "take_census")
    while pages[-1]["next"]:
        pages.append(api.get(pages[-1]["next"]).json())
    assert [found(page["results"]) for page in pages] == [places[:4], places[4:8], places[8:]]
    assert {(page["count"], page["simulated"]) for page in pages} == {(9, False)}
    assert list(pages[0]["results"][0]) == list(rows[0])
    assert [api.get(page["previous"]).json()["results"] for page in pages[1:]] == [
        page["results"] for page in pages[:2]
    ]
    assert pages[0]["previous"] is api.get(pages[1]["previous"]).json()["previous"] is None


@pytest.mark.parametrize(
    ("query", "rows"),
    [("state=s2", [1, 4, 7]), ("version=b&sample=main&state=s0", [3, 4, 5]), ("sample=x", [])],
)
def test_filters(api, places, query, rows):
    page, expected = api.get(f"{URL}?{query}").json(), [places[row] for row in rows]
    assert (page["count"], found(page["results"])) == (len(rows), expected)
    assert found(as_csv(api.get(f"{URL}?{query}&format=csv"))) == expected


def test_simulated_answers_say_so(api, study):
    add_pair(add_person(study, source="simulated"))
    assert api.get(URL).json()["simulated"] is True
    response = api.get(URL + "?format=csv")
    assert response["Healthweights-Simulated"] == "true"
    assert "pilot-simulated-pairs.csv" in response["Content-Disposition"]


def test_refusals(api, api_as):
    assert api.get(URL).json()["results"] == []
    for query in ("state=s99", "cursor=x", "page=2", "page_size=0"):
        assert api.get(f"{URL}?{query}").status_code == 400
    assert api.get(URL.replace("pairs", "pears")).status_code == 404
    assert api_as("interviewer").get(URL).status_code == 403
    assert api_as(None).get(URL).status_code == 404
