"""Fits with known contents, for tests of what shows them."""

from django.utils import timezone

from surveyapp.results.analysis import planned
from surveyapp.results.models import Fit


def row(state, weight, score, note=None):
    lower, upper = (None, None) if weight is None else (weight / 2, weight * 1.5)
    figures = {"weight": weight, "lower": lower, "upper": upper, "score": score, "se": 0.1}
    return {"state": state, **figures, "answers": 40, "note": note}


ROWS = [row("s0", 0.02, 1.5), row("s1", 0.5, -1.0), row("s2", None, None, "Never compared.")]
NOBODY = {
    "protocol": {"name": "europe-2015", "title": "European study"},
    **{key: [] for key in ("dates", "samples", "characteristics", "languages", "versions")},
    **{key: [] for key in ("model_translated", "questions", "states")},
    **dict.fromkeys(("fitted_answers", "imported_answers", "interviewed", "unfinished"), 0),
    "designs": {},
}


def good_fit(study, method="loess", rows=ROWS, **fields):
    result = {"method": method, "weights": rows, "diagnostics": {}, "warnings": ["Few anchors."]}
    fields = planned(study, method) | {"account": NOBODY} | fields
    return study.fits.create(
        method=method, status=Fit.Status.DONE, result=result, finished_at=timezone.now(), **fields
    )


def bad_fit(study, status, message=""):
    return study.fits.create(method="loess", status=status, message=message)
