"""What a study's page shows of its fits."""

from dataclasses import dataclass
from typing import Any

from estimation.methods import METHODS
from surveyapp.dashboard.chart import ALL_NAMED_UP_TO
from surveyapp.results.latest import latest_attempt, latest_fit, latest_setback
from surveyapp.results.models import Fit
from surveyapp.results.report import comparison_of, report_fits
from surveyapp.studies.models import Study


@dataclass(frozen=True)
class ResultsPanel:
    method: str
    fit: Fit | None  # the latest good one
    setback: Fit | None  # a later one that failed or had too few answers
    pending: Fit | None
    rows: list[dict[str, Any]]  # most severe first
    fits: list[Fit]  # those behind the report
    comparison: dict[str, Any] | None

    @property
    def weighted(self) -> int:
        return sum(row["weight"] is not None for row in self.rows)

    @property
    def scored(self) -> bool:
        return any(row["score"] is not None for row in self.rows)

    @property
    def anchored(self) -> bool:
        """Whether the reference sets the scale, rather than only being compared with."""
        return METHODS[self.method].uses_reference

    @property
    def has_intervals(self) -> bool:
        return any(row["weight"] is not None and row["lower"] is not None for row in self.rows)

    @property
    def needs_overview(self) -> bool:
        return self.weighted > ALL_NAMED_UP_TO


def results_panel(study: Study, method: str | None) -> ResultsPanel:
    methods = study.protocol.analysis.methods
    method = method if method in methods else methods[0]
    fit, attempt = latest_fit(study, method), latest_attempt(study, method)
    fits = report_fits(study) if len(methods) > 1 else [fit] if fit else []
    return ResultsPanel(
        method=method,
        fit=fit,
        setback=latest_setback(study, method),
        pending=attempt if attempt and attempt.pending else None,
        rows=_rows(study, fit) if fit else [],
        fits=fits,
        comparison=comparison_of(fits),
    )


def _rows(study: Study, fit: Fit) -> list[dict[str, Any]]:
    names = dict(study.states.values_list("key", "name"))
    rows = [row | {"name": names.get(row["state"], row["state"])} for row in fit.result["weights"]]
    return sorted(rows, key=_severity)


def _severity(row: dict[str, Any]) -> tuple[int, float]:
    if row["weight"] is not None:
        return 0, -row["weight"]
    return (2, 0) if row["score"] is None else (1, row["score"])
