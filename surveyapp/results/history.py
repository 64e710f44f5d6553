"""A state's weight over successive fits."""

from datetime import datetime
from typing import NamedTuple

import numpy as np
from django.db.models.fields.json import KeyTransform

from surveyapp.results.models import Fit, Snapshot

MAX_POINTS = 120
PREFIX = "state:"  # A JSON lookup would take a key of digits alone for a place in a list.


class Point(NamedTuple):
    at: datetime
    respondents: int
    weight: float
    lower: float | None
    upper: float | None


def remember(fit: Fit) -> None:
    assert fit.finished_at
    weights = {
        PREFIX + row["state"]: [row["weight"], row["lower"], row["upper"]]
        for row in fit.result["weights"]
        if row["weight"] is not None
    }
    if weights:
        Snapshot.objects.create(
            study_id=fit.study_id,
            method=fit.method,
            simulated=fit.simulated,
            respondents=fit.respondents,
            finished_at=fit.finished_at,
            weights=weights,
        )


def history(fit: Fit, state: str) -> list[Point]:
    """Up to this fit, oldest first and evenly thinned. Real and simulated fits never mix."""
    alike = Snapshot.objects.filter(
        study=fit.study_id,
        method=fit.method,
        simulated=fit.simulated,
        finished_at__lte=fit.finished_at,
    ).order_by("id")
    ids = list(alike.values_list("id", flat=True))
    places = np.linspace(0, len(ids) - 1, min(len(ids), MAX_POINTS)).round().astype(int)
    rows = alike.filter(pk__in=[ids[place] for place in places]).values_list(
        "finished_at", "respondents", KeyTransform(PREFIX + state, "weights")
    )
    return [Point(at, respondents, *figures) for at, respondents, figures in rows if figures]
