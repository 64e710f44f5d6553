import io
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd
from django.db import models

from estimation.report.numbers import percent
from surveyapp.results.fields import OrderedJSONField
from surveyapp.studies.models import Study
from surveyapp.studies.protocol import FLAGS

PENDING = ("queued", "running")


def nobody_left_out() -> dict[str, Any]:
    return {"respondents": 0, "flags": {}, "excluded_on_review": 0, "kept_on_review": 0}


class Fit(models.Model):
    """One run of one method on a study's answers. While pending, it is the work still to do."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        TOO_FEW = "too_few", "Too few answers"
        FAILED = "failed"

    study = models.ForeignKey(Study, models.CASCADE, related_name="fits", db_index=False)
    method = models.CharField(max_length=20)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)

    settings = models.JSONField(default=dict)  # see `analysis.planned`
    seed = models.PositiveIntegerField(default=0)
    revision = models.PositiveIntegerField(default=0)  # the study's
    software_version = models.CharField(max_length=40, blank=True)
    wording_notes = models.JSONField(default=list)

    # The extent of the data that was read.
    simulated = models.BooleanField(default=False)
    respondents = models.PositiveIntegerField(default=0)
    answers = models.JSONField(default=dict)  # {kind: count}
    left_out = models.JSONField(default=nobody_left_out)  # for quality flags, or on review
    last_answer_id = models.BigIntegerField(null=True, blank=True)
    last_answer_at = models.DateTimeField(null=True, blank=True)
    # Two fingerprints of the answers, by which `freshness` tells whether there are new ones.
    quick_stamp = models.CharField(max_length=80, blank=True)
    exact_stamp = models.CharField(max_length=80, blank=True)

    # Which answers, and a digest of what they said, so that a release can bundle the very same.
    answer_ids = models.BinaryField(default=b"")  # see `fit_input`
    input_digest = models.CharField(max_length=64, blank=True)

    result: Any = OrderedJSONField(null=True, blank=True)  # method, weights, diagnostics, warnings
    account: Any = models.JSONField(null=True, blank=True)  # who answered, and how: see `account`
    message = models.TextField(blank=True)  # why there are too few answers, or why it failed

    progress = models.FloatField(default=0)  # from 0 to 1
    attempts = models.PositiveSmallIntegerField(default=0)  # also says whose lease it is
    lease_until = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["study", "method", "-id"], name="fit_by_method")]
        constraints = [
            models.UniqueConstraint(
                fields=["study", "method"],
                condition=models.Q(status__in=PENDING),
                name="one_pending_fit_per_method",
            )
        ]

    def __str__(self) -> str:
        return f"Fit {self.pk} ({self.method}, {self.status})"

    @property
    def pending(self) -> bool:
        return self.status in PENDING

    @property
    def label(self) -> str:
        """For choosing among good fits."""
        who = f"{self.respondents:,} {'simulated ' if self.simulated else ''}respondents"
        return f"Fit {self.pk}: {self.method}, {who}, {self.finished_at:%d %b %Y %H:%M}"

    @property
    def quantity(self) -> str:
        """What a good fit's draws hold: weights or scores."""
        return str(self.result["diagnostics"].get("intervals", {}).get("quantity", "weight"))

    @property
    def inattentive(self) -> str:
        """A good robust fit's share of respondents, with its interval. Empty for other fits."""
        found = self.result["diagnostics"].get("attention")
        if not found:
            return ""
        share, lower, upper = (percent(found[key], 1) for key in ("inattentive", "lower", "upper"))
        return f"{share} (95% interval {lower} to {upper})"

    def left_out_by_label(self) -> dict[str, int]:
        counts = self.left_out["flags"]
        reasons = {label: counts.get(name) for name, label in FLAGS.items()}
        reasons["On review"] = self.left_out.get("excluded_on_review")
        return {label: count for label, count in reasons.items() if count}

    def provenance(self) -> dict[str, Any]:
        """What was fitted, how and when, in values that JSON can hold."""
        return {
            "study": self.study.slug,
            "fit": self.pk,
            "method": self.method,
            "settings": self.settings,
            "seed": self.seed,
            "software_version": self.software_version,
            "simulated": self.simulated,
            "respondents": self.respondents,
            "left_out": self.left_out,
            "answers": self.answers,
            "last_answer_at": _iso(self.last_answer_at),
            "wording_notes": self.wording_notes,
            "started_at": _iso(self.started_at),
            "finished_at": _iso(self.finished_at),
        }

    def weights_table(self) -> pd.DataFrame:
        """The weights of a good fit, in the columns of the public CSV layout."""
        table = pd.DataFrame(self.result["weights"]).fillna({"note": ""})
        numbers = table.columns.drop(["state", "answers", "note"])
        return table.astype(dict.fromkeys(numbers, float))

    def draws_table(self) -> pd.DataFrame | None:
        """Indexed by state: draw_0, draw_1, ... None for a fit without intervals."""
        draws = Draws.objects.filter(fit=self).first()
        return draws.table() if draws else None


class Draws(models.Model):
    """A fit's bootstrap draws. They are large, so they lie where no query of fits loads them."""

    fit = models.OneToOneField(Fit, models.CASCADE, primary_key=True, related_name="draws")
    states = models.JSONField()  # the keys, in the order of the rows
    matrix = models.BinaryField()  # NumPy's .npy format: little-endian doubles, never a pickle

    class Meta:
        verbose_name_plural = "draws"

    def __str__(self) -> str:
        return f"Draws of fit {self.pk}"

    @classmethod
    def of(cls, fit: Fit, table: pd.DataFrame) -> "Draws":
        file = io.BytesIO()
        np.save(file, table.to_numpy("<f8"), allow_pickle=False)
        return cls(fit=fit, states=table.index.tolist(), matrix=file.getvalue())

    def table(self) -> pd.DataFrame:
        matrix = np.load(io.BytesIO(self.matrix), allow_pickle=False)
        columns = [f"draw_{number}" for number in range(matrix.shape[1])]
        return pd.DataFrame(matrix, pd.Index(self.states, name="state"), columns)


class Attention(models.Model):
    """A robust fit's probability that each respondent was attentive. For the review alone."""

    fit = models.OneToOneField(Fit, models.CASCADE, primary_key=True, related_name="attention")
    respondent_ids = models.BinaryField()  # see `fit_input.pack_ids`
    chances = models.BinaryField()  # little-endian 32-bit floats, in the order of the ids

    def __str__(self) -> str:
        return f"Attention in fit {self.pk}"


class Release(models.Model):
    """A fit frozen under a version. Only who may see it can change."""

    class Access(models.TextChoices):
        TEAM = "team", "The study's team"
        RESULTS = "results", "Anyone: weights, draws and wording"
        ALL = "all", "Anyone: also the de-identified answers"

    study = models.ForeignKey(Study, models.RESTRICT, related_name="releases", db_index=False)
    fit = models.ForeignKey(Fit, models.RESTRICT, related_name="releases")
    version = models.CharField(max_length=40)
    access = models.CharField(max_length=10, choices=Access, default=Access.TEAM)
    title = models.CharField(max_length=200)
    authors = models.CharField(max_length=500, blank=True)
    note = models.TextField(blank=True)
    citation = models.TextField()
    result: Any = OrderedJSONField()  # the fit's, naming no respondent
    states: Any = OrderedJSONField()  # the rows of a states file
    protocol: Any = OrderedJSONField()
    command = models.TextField()
    input_hash = models.CharField(max_length=64)  # SHA-256 of the bundle's SHA256SUMS
    created_at = models.DateTimeField()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["study", "version"], name="one_release_per_version")
        ]

    def __str__(self) -> str:
        return f"Release {self.version}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding and kwargs.get("update_fields") != ["access"]:
            raise TypeError("A release never changes.")
        super().save(*args, **kwargs)


class Bundle(models.Model):
    """A release's reproduction bundle, where no query of releases loads it."""

    release = models.OneToOneField(Release, models.CASCADE, primary_key=True, related_name="bundle")
    archive = models.BinaryField()  # a zip file

    def __str__(self) -> str:
        return f"Bundle of release {self.pk}"


class Snapshot(models.Model):
    """A good fit's weights and nothing else. It outlives the fit, to give a state its history."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="snapshots")
    method = models.CharField(max_length=20)
    simulated = models.BooleanField()
    respondents = models.PositiveIntegerField()
    finished_at = models.DateTimeField()
    weights = models.JSONField()  # {"state:KEY": [weight, lower, upper]}

    def __str__(self) -> str:
        return f"Weights by {self.method} at {self.finished_at}"


class Heartbeat(models.Model):
    """One row, which says when a worker last looked for fits to run."""

    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"A worker was seen at {self.seen_at}"


def _iso(time: datetime | None) -> str | None:
    return time.isoformat() if time else None
