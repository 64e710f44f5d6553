import pytest

URL = "/api/v1/map/"


def test_utilities_may_be_repeated_or_joined_by_commas(api):
    body = api.get(f"{URL}?utility=0.694,0.35&utility=-0.1&reference=gbd2010").json()
    # The first two are the authors' own predictions.
    assert [row["weight"] for row in body["weights"]] == pytest.approx([0.01, 0.278, 1], abs=1e-3)
    assert "Worse than dead" in body["weights"][2]["note"]
    assert "Use with caution" in body["warnings"][0]


def test_csv_carries_the_caveat_in_a_header(api):
    response = api.get(f"{URL}?utility=0.35&format=csv")
    header, row = response.content.decode("utf-8-sig").splitlines()
    assert header == "utility,weight,note"
    assert float(row.split(",")[1]) == pytest.approx(0.29, abs=1e-3)
    assert "Use with caution" in response["Healthweights-Warning"]


def test_bad_parameters_are_refused_with_their_cause(api):
    for query, cause in {
        "": "Give 1 to 500",
        "utility=" + ",".join("0" * 501): "Give 1 to 500",
        "utility=1.2&format=csv": "'1.2' is not a utility",
        "utility=NaN": "'NaN' is not a utility",
        "utility=0.5&reference=korea2016": "gbd2010 or gbd2013",
        "utility=0.5&ref=gbd2010": "ref: Not one of",
    }.items():
        response = api.get(f"{URL}?{query}")
        assert response.status_code == 400
        assert cause in response.json()["detail"]
