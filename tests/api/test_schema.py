"""The API against its own OpenAPI schema, on a server that the test starts."""

import pytest
from django.core.management import call_command
from playwright.sync_api import expect

from surveyapp.api.tokens import create_token
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import fit_now
from surveyapp.results.releases import release_fit
from tests.support.services import run, user_env

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance"
CHECKS += ",response_headers_conformance,response_schema_conformance"
# With these, requests get past the 404 to real fits and releases.
CONFIG = """
[parameters]
"path.slug" = "pilot"
"path.id" = {fit}
"path.version" = "1.0"
"path.name" = "gbd2013"
"path.kind" = "pairs"
"body.fit" = {fit}
"query.a" = "pilot"
"query.b" = "gbd2013"
"query.weights" = "pilot"
"""


def test_the_schema_is_valid_and_describes_every_view(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    assert "/api/v1/studies/{slug}/fits/{id}/draws/" in (tmp_path / "schema.yml").read_text()


@pytest.mark.once
def test_schemathesis_finds_no_server_error_or_breach(
    live_server, study, django_user_model, tmp_path, monkeypatch
):
    monkeypatch.setattr("surveyapp.api.endpoint.Endpoint.throttle_classes", [])
    change_protocol(study, analysis={"draws": 10})
    simulate(study, 30)
    fit = release_fit(fit_now(study)[0], "1.0").fit
    user = django_user_model.objects.create_user("owner")
    study.memberships.create(user=user, role="owner")
    (tmp_path / "schemathesis.toml").write_text(CONFIG.format(fit=fit.pk))
    found = run(
        *("schemathesis", "run", f"{live_server.url}/api/v1/schema/", "--url", live_server.url),
        *("--header", f"Authorization: Token {create_token(user)}", "--checks", CHECKS),
        *("--phases", "coverage,fuzzing", "--max-examples", "10", "--seed", "1", "--no-color"),
        env=user_env(NO_PROXY="*"),
        cwd=tmp_path,
    )
    assert found.returncode == 0, found.stdout + found.stderr


@pytest.mark.once
def test_the_schemas_browser_works_from_this_host_alone(live_server, browser):
    with browser.new_context() as context:
        page, asked, errors = context.new_page(), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(f"{live_server.url}/api/docs/")
        page.get_by_text("Get draws").click()
        expect(page.get_by_text("A column is one replicate")).to_be_visible(timeout=30_000)
    assert all(url.startswith((live_server.url, "data:")) for url in asked)
    assert not errors
