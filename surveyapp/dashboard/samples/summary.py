"""What the pages show of a sample."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest
from django.urls import reverse

from surveyapp.dashboard.samples.quotas import band_text, group_text, set_title
from surveyapp.fieldwork.places import is_full
from surveyapp.fieldwork.progress.counts import FieldworkCounts, fieldwork_counts
from surveyapp.fieldwork.progress.quotas import Fill, quota_fill
from surveyapp.studies.languages import languages_of
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.recruitment import Quota

WAYS_IN = {"open": "Open link", "panel": "Panel link", "invitation": "Personal invitations"}
_PLACEHOLDERS = {"prolific": ("{{%", "%}}"), "cint": ("[%", "%]")}


@dataclass
class SampleSummary:
    request: HttpRequest
    sample: Sample

    @cached_property
    def counts(self) -> FieldworkCounts:
        return fieldwork_counts(self.sample.study, self.sample)

    @cached_property
    def state(self) -> str:
        """What a newcomer meets: draft, open, full, closed, or waiting for the study."""
        if self.sample.status != Sample.Status.OPEN:
            return self.sample.status
        if is_full(self.sample):
            return "full"
        if self.sample.study.status == Study.Status.CLOSED:
            return "closed"
        return "open" if self.sample.study.status == Study.Status.OPEN else "waiting"

    @property
    def way_in(self) -> str:
        return WAYS_IN[self.sample.recruitment.entry]

    @property
    def languages(self) -> list[str]:
        known = languages_of(self.sample.study)
        return [known[code].name for code in self.sample.recruitment.languages if code in known]

    @property
    def eligible(self) -> str:
        protocol, group = self.sample.study.protocol, self.sample.recruitment.eligible
        oldest = [age for age in (protocol.max_age, group.max_age) if age is not None]
        youngest = max(protocol.min_age or 0, group.min_age or 0) or None
        both = group.model_copy(update={"min_age": youngest, "max_age": min(oldest, default=None)})
        return group_text(both, protocol, named=True) or "Anyone"

    @property
    def link(self) -> str:
        """For a panel, with the placeholders that the provider fills in."""
        sample, panel = self.sample, self.sample.recruitment.panel
        if sample.slug == Sample.MAIN:
            address = reverse("survey:entry", args=[sample.study.slug])
        else:
            address = reverse("survey:sample", args=[sample.study.slug, sample.slug])
        link = self.request.build_absolute_uri(address)
        if panel is None:
            return link
        start, end = _PLACEHOLDERS.get(panel.provider, ("{", "}"))
        return f"{link}?" + "&".join(f"{name}={start}{name}{end}" for name in panel.parameters)

    @cached_property
    def quota_sets(self) -> list[dict[str, Any]]:
        fill = quota_fill(self.sample.study, [self.sample])
        return quota_tables(self.sample, fill[self.sample.pk]) if fill else []


def quota_tables(sample: Sample, fill: Fill) -> list[dict[str, Any]]:
    protocol = sample.study.protocol
    return [
        {
            "title": set_title(dimensions),
            "name": ",".join(dimensions),
            "query": _grid_query(dimensions, quotas),
            "total": sum(quota.places for quota in quotas),
            "rows": [
                {
                    "text": group_text(quota, protocol),
                    "places": quota.places,
                    "completed": fill.completed[quota.label],
                    "active": fill.active[quota.label],
                }
                for quota in quotas
            ],
        }
        for dimensions, quotas in sample.recruitment.quota_sets.items()
    ]


def _grid_query(dimensions: tuple[str, ...], quotas: list[Quota]) -> str:
    bands = dict.fromkeys(band_text(quota) for quota in quotas if "age" in dimensions)
    return urlencode({"by": dimensions, "layout": "crossed", "bands": ", ".join(bands)}, doseq=True)
