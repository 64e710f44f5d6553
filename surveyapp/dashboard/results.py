"""What the results pages show of a study's fits."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse

from estimation.methods import METHODS
from estimation.simulated import SIMULATED_WARNING
from surveyapp.dashboard.chart import ALL_NAMED_UP_TO
from surveyapp.dashboard.pages import study_page
from surveyapp.results.heartbeat import worker_is_running
from surveyapp.results.latest import latest_fit, latest_setback
from surveyapp.results.models import PENDING, Fit
from surveyapp.studies.models import Study
from surveyapp.studies.roles import MANAGERS, has_role


@dataclass(frozen=True)
class ResultsPanel:
    method: str
    fit: Fit | None  # the latest good one
    setback: Fit | None  # a later one that failed or had too few answers
    pending: list[Fit]  # of every method
    names: dict[str, str]
    ids: dict[str, int]

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """Most severe first."""
        return [
            row
            | {"name": self.names.get(row["state"], row["state"]), "id": self.ids.get(row["state"])}
            for row in sorted(self.fit.result["weights"] if self.fit else [], key=_severity)
        ]

    @property
    def warnings(self) -> list[str]:
        """Less the one that the page's banner gives."""
        if not self.fit:
            return []
        shown = SIMULATED_WARNING if self.fit.simulated else None
        return [text for text in self.fit.result["warnings"] if text != shown]

    @cached_property
    def weighted(self) -> int:
        return sum(row["weight"] is not None for row in self.rows)

    @cached_property
    def scored(self) -> bool:
        return any(row["score"] is not None for row in self.rows)

    @property
    def anchored(self) -> bool:
        """Whether the reference sets the scale, rather than only being compared with."""
        return METHODS[self.method].uses_reference

    @cached_property
    def has_intervals(self) -> bool:
        return any(row["weight"] is not None and row["lower"] is not None for row in self.rows)

    @property
    def needs_overview(self) -> bool:
        return self.weighted > ALL_NAMED_UP_TO


def results_panel(study: Study, method: str | None) -> ResultsPanel:
    methods = study.protocol.analysis.methods
    method = method if method in methods else methods[0]
    states = list(study.states.values_list("key", "name", "id"))
    return ResultsPanel(
        method=method,
        fit=latest_fit(study, method),
        setback=latest_setback(study, method),
        pending=list(study.fits.filter(status__in=PENDING).order_by("id")),
        names={key: name for key, name, _ in states},
        ids={key: pk for key, _, pk in states},
    )


def results_page(
    request: HttpRequest, study: Study, name: str, results: ResultsPanel, **context: Any
) -> HttpResponse:
    """A page whose template extends dashboard/results/base.html."""
    shared = {
        "results": results,
        "simulated": results.fit and results.fit.simulated,
        "setbacks": [results.setback] if results.setback else [],
        "worker_is_running": worker_is_running(),
        "may_refit": has_role(request.user, study, MANAGERS),
    }
    return study_page(request, study, name, 200, **shared | context)


def _severity(row: dict[str, Any]) -> tuple[int, float]:
    if row["weight"] is not None:
        return 0, -row["weight"]
    return (2, 0) if row["score"] is None else (1, row["score"])
