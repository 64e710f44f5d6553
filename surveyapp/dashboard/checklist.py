"""What to see to before a study opens."""

from typing import NamedTuple

from estimation.text import counted
from surveyapp.fieldwork.models import Source
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.readiness import Readiness, readiness_by_part


class Step(NamedTuple):
    title: str
    tab: str  # where it is put right
    summary: str
    readiness: Readiness

    @property
    def verdict(self) -> str:
        if self.readiness.problems:
            return "blocked"
        return "look" if self.readiness.warnings else "ready"


def checklist(study: Study) -> list[Step]:
    parts, protocol = readiness_by_part(study), study.protocol
    states = counted(study.states.filter(retired=False).count(), "state")
    versions = ", ".join(f"{v.name} {v.share:.0%}" for v in protocol.versions)
    samples = ", ".join(
        sample.name
        + (f" ({target:,} completes)" if target else " (no target)")
        + (" (closed)" if sample.status == Sample.Status.CLOSED else "")
        for sample in study.samples.all()
        for target in [sample.recruitment.target]
    )
    previewed = study.respondents.filter(source=Source.PREVIEW).exists()
    unseen = [] if previewed else ["Nobody has previewed the survey as it stands."]
    return [
        Step("Health states", "states", states, Readiness([], study.wording_notes())),
        Step("Versions", "versions", versions, parts["versions"]),
        Step("Samples and languages", "samples", samples, parts["samples"]),
        Step(
            "Preview", "questionnaire", "The pages as a respondent sees them", Readiness([], unseen)
        ),
        Step("Analysis", "analysis", ", ".join(protocol.analysis.methods), parts["analysis"]),
    ]
