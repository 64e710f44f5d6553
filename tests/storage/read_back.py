"""Uses the environment's database as its people would, and prints what they get as JSON.

`python -m tests.storage.read_back FORMAT.json [--refit]`. It finishes a respondent, so it writes.
"""

import hashlib
import io
import json
import os
import sys
from pathlib import Path

import django


def read_back(stored, refit):
    import pandas as pd
    from django.apps import apps
    from django.test import Client

    from surveyapp.fieldwork.models import Respondent
    from surveyapp.results.refit import request_fits
    from surveyapp.results.running import run_fit
    from surveyapp.studies.models import Study
    from tests.support.visitor import Visitor

    def get(route):
        headers = {"Authorization": f"Token {stored['token']}"}
        reply = Client().get(f"/api/v1/studies/fitted/{route}", headers=headers)
        assert reply.status_code == 200, (route, reply.status_code, reply.content)
        return reply.getvalue()

    def weights():
        bodies = {name: json.loads(get(f"weights/?method={name}")) for name in stored["weights"]}
        return {name: body["weights"] for name, body in bodies.items()}

    def draws(route):
        table = pd.read_csv(io.BytesIO(get(f"{route}/draws/?format=csv")), index_col="state")
        return table.filter(like="draw_").T.to_dict("list")

    released = json.loads(get("weights/?release=1.0"))
    found = {
        # Every row is loaded, so that each field has to parse what it holds.
        "rows": {label: len(apps.get_model(label).objects.all()) for label in stored["rows"]},
        "weights": weights(),
        "draws": draws(f"fits/{stored['fit']}"),
        "released_weights": released["weights"],
        "released_draws": draws("releases/1.0"),
        "citation": released["release"]["citation"],
        "bundle_sha256": hashlib.sha256(get("releases/1.0/bundle/")).hexdigest(),
    }
    for study in Study.objects.all():
        assert study.protocol.versions
        assert all(sample.recruitment.languages for sample in study.samples.all())

    visitor = Visitor()
    found["next_states"] = visitor.open(stored["half_finished"]["link"]).states
    visitor.finish()
    person = Respondent.objects.get(code=stored["half_finished"]["code"])
    found["status"] = person.status
    found["choices"] = list(person.answers.order_by("id").values_list("choice", flat=True))

    if refit:
        found["refits"] = {}
        for fit in request_fits(Study.objects.get(slug="fitted"), force=True):
            run_fit(fit.pk)
            fit.refresh_from_db()
            assert fit.status == "done", fit.message
            found["refits"][fit.method] = fit.result["weights"]
    return found


if __name__ == "__main__":
    os.environ.update(DJANGO_SETTINGS_MODULE="surveyapp.settings")
    django.setup()
    from django.conf import settings

    settings.ALLOWED_HOSTS.append("testserver")
    print(json.dumps(read_back(json.loads(Path(sys.argv[1]).read_text()), "--refit" in sys.argv)))
