"""The Progress tab: how fieldwork is going, in the whole study or in one sample."""

import hashlib
from dataclasses import asdict, dataclass
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.urls import path

from surveyapp.dashboard.chart import note_for, picture
from surveyapp.dashboard.pages import study_page, study_view
from surveyapp.dashboard.samples.summary import quota_tables
from surveyapp.fieldwork.models import REAL_SOURCES, Source
from surveyapp.fieldwork.progress.counts import FieldworkCounts, fieldwork_counts
from surveyapp.fieldwork.progress.exposure import Exposure, exposures
from surveyapp.fieldwork.progress.quotas import quota_fill
from surveyapp.fieldwork.progress.timing import STEP_SECONDS, Progress, quantile
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.roles import RESULT_READERS, has_role

DRAWN_TIMES = 0.98  # the share of completes on the time chart's scale; a few take days


@dataclass(frozen=True)
class Scope:
    """Whom a request is about."""

    progress: Progress
    all_samples: list[Sample]

    @classmethod
    def of(cls, request: HttpRequest, study: Study) -> "Scope":
        samples = {sample.slug: sample for sample in study.samples.all()}
        slug = request.GET.get("sample", "")
        if slug and slug not in samples:
            raise Http404("The study has no such sample.")
        rehearsal = (
            not study.respondents.filter(source__in=REAL_SOURCES).exists()
            and study.respondents.filter(source=Source.SIMULATED).exists()
        )
        source = Source.SIMULATED if rehearsal else Source.SURVEY
        return cls(Progress(study, samples.get(slug), source), list(samples.values()))

    @property
    def samples(self) -> list[Sample]:
        return [self.progress.sample] if self.progress.sample else self.all_samples

    @property
    def simulated(self) -> bool:
        return self.progress.source == Source.SIMULATED

    @property
    def target(self) -> int | None:
        """A sum that left out a sample without a target would be reached too soon."""
        targets = [sample.recruitment.target or 0 for sample in self.samples]
        return sum(targets) if all(targets) else None

    def exposures(self) -> list[Exposure]:
        return exposures(self.progress.study, self.samples, self.progress.source)


@study_view()
def overview(request: HttpRequest, study: Study) -> HttpResponse:
    scope = Scope.of(request, study)
    counts = fieldwork_counts(study, scope.progress.sample, scope.simulated)
    seconds = [] if scope.simulated else scope.progress.seconds_taken()
    fills = quota_fill(study, scope.samples, scope.progress.source)
    dealt = [each for each in scope.exposures() if each.most]
    return study_page(
        request,
        study,
        "progress/overview",
        scope=scope,
        counts=counts,
        target=scope.target,
        funnel=_funnel(counts),
        versions=_versions(study, counts),
        quotas=[(s, quota_tables(s, fills[s.pk])) for s in scope.samples if s.pk in fills],
        exposures=dealt,
        minutes=[quantile(seconds, share) / 60 for share in (0.25, 0.5, 0.75) if seconds],
        may_see_quality=has_role(request.user, study, RESULT_READERS),
        # An open page reuses any image whose address it has seen, so the address must move on.
        stamp=hashlib.sha256(repr((counts, scope.target, dealt)).encode()).hexdigest()[:12],
    )


@study_view()
def states(request: HttpRequest, study: Study) -> HttpResponse:
    scope = Scope.of(request, study)
    groups = scope.exposures()
    rows = [
        (name, [group.counts.get(pk) for group in groups])
        for pk, name in study.states.order_by("name").values_list("pk", "name")
        if any(pk in group.counts for group in groups)
    ]
    return study_page(request, study, "progress/states", scope=scope, groups=groups, rows=rows)


@study_view()
def chart(request: HttpRequest, study: Study, name: str) -> HttpResponse:
    arguments = _chart_arguments(Scope.of(request, study), name)
    if arguments is None:
        raise Http404("There is nothing to draw yet.")

    def draw() -> bytes:
        from estimation.charts import progress
        from estimation.charts.style import svg

        return svg(getattr(progress, name)(**arguments)).encode()

    return picture(request, arguments, draw, f"{study.slug}-{name}")


def _chart_arguments(scope: Scope, name: str) -> dict[str, Any] | None:
    """For the function of this name in estimation.charts.progress."""
    progress = scope.progress
    if name == "exposure":
        groups = {each.title: sorted(each.counts.values()) for each in scope.exposures()}
        dealt = {title: counts for title, counts in groups.items() if any(counts)}
        return {"groups": dealt, "note": note_for(scope.simulated)} if dealt else None
    if scope.simulated:  # they all finish, and at once
        return None
    if name == "completes_over_time" and (steps := progress.completes_over_time()):
        return {"steps": steps, "step": STEP_SECONDS, "target": scope.target}
    if name == "time_taken" and (seconds := progress.seconds_taken()):
        median, longest = quantile(seconds, 0.5), quantile(seconds, DRAWN_TIMES)
        return {"seconds": seconds, "median": median, "longest": min(longest, 5 * median)}
    return asdict(progress.drop_outs()) if name == "drop_outs" else None


def _funnel(counts: FieldworkCounts) -> list[dict[str, Any]]:
    """Each step is the one before, less those who ended there or are still under way."""
    steps = {
        "Answered the consent page": counts.started + counts.no_consent,
        "Consented": counts.started,
        "Not screened out": counts.started - counts.screened_out,
        "Not over quota": counts.started - counts.screened_out - counts.quota_full,
        "Reached the end": counts.completed + counts.poor_quality,
        "Completed": counts.completed,
    }
    return [{"name": name, "people": people} for name, people in steps.items()]


def _versions(study: Study, counts: FieldworkCounts) -> list[dict[str, Any]]:
    return [
        {
            "name": version.name,
            "completed": counts.versions[version.name],
            "percent": 100 * counts.versions[version.name] / (counts.completed or 1),
            "target": 100 * version.share,
        }
        for version in study.protocol.versions
    ]


urls = [
    path("", overview, name="progress"),
    path("states/", states, name="progress_states"),
    path("charts/<slug:name>/", chart, name="progress_chart"),
]
