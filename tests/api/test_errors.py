import pytest


@pytest.mark.parametrize(
    ("verb", "path", "status", "code"),
    [
        ("get", "/api/", 404, "not_found"),
        ("post", "/api/v2/anything/", 404, "not_found"),
        ("get", "/api/v1/studies/not a slug/", 404, "not_found"),
        ("get", "/api/v1/studies/?page=9", 404, "not_found"),
        ("get", "/api/v1/studies/?sort=slug", 400, "bad_parameter"),
        ("get", "/api/v1/studies/pilot/weights/?format=xml", 400, "bad_parameter"),
        ("options", "/api/v1/studies/?format=csv", 405, "method_not_allowed"),
        ("delete", "/api/v1/studies/pilot/", 405, "method_not_allowed"),
    ],
)
def test_every_error_has_one_shape(api, verb, path, status, code):
    response = getattr(api, verb)(path)
    assert (response.status_code, response.json()["code"]) == (status, code)
    assert list(response.json()) == ["detail", "code"]


def test_a_crash_has_the_same_shape_and_keeps_its_cause_for_the_log(api, monkeypatch, caplog):
    monkeypatch.setattr("surveyapp.api.studies.fieldwork_counts", lambda study: 1 / 0)
    response = api.get("/api/v1/studies/pilot/")
    assert (response.status_code, response.json()["code"]) == (500, "server_error")
    assert "division" in caplog.text
    assert "division" not in response.text


def test_a_forgotten_final_slash_is_forgiven(api):
    response = api.get("/api/v1/studies?page=1")
    assert (response.status_code, response["Location"]) == (301, "/api/v1/studies/?page=1")
