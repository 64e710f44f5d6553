import json
from copy import copy
from functools import lru_cache
from typing import Any

from django.conf import settings
from django.contrib.auth.models import AnonymousUser, User
from django.db import models

from estimation.answers.tables import RESERVED_KEYS
from estimation.published import CATALOGUES
from surveyapp.studies import direct
from surveyapp.studies.pool import Pool, PoolState
from surveyapp.studies.protocol import Protocol
from surveyapp.studies.recruitment import Recruitment

SOURCE_LANGUAGE = "en"
_POOL = """
    SELECT own.id, own."key", COALESCE(original.id, own.id), own.framings, own.phe,
        own.reference_weight, original."key"
    FROM studies_state own LEFT JOIN studies_state original ON original.id = own.variant_of_id
    WHERE own.study_id = %s AND NOT own.retired ORDER BY own.id"""


@lru_cache(maxsize=64)
def _parsed_protocol(text: str) -> Protocol:
    return Protocol.model_validate(json.loads(text))


@lru_cache(maxsize=256)
def _parsed_recruitment(text: str) -> Recruitment:
    return Recruitment.model_validate(json.loads(text))


class StudyQuerySet(models.QuerySet["Study"]):
    def visible_to(self, user: User | AnonymousUser) -> "StudyQuerySet":
        if user.is_superuser:
            return self
        return self.filter(memberships__user=user.pk) if user.pk else self.none()


class Study(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft"
        OPEN = "open"
        PAUSED = "paused"  # nobody new may start; those under way may finish
        CLOSED = "closed"

    slug = models.SlugField(max_length=50, unique=True)
    title = models.CharField(max_length=200)
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    protocol_data = models.JSONField()
    # Raised by any change, other than a new answer, that makes the latest fit out of date.
    revision = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)
    opened_at = models.DateTimeField(null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)

    objects = StudyQuerySet.as_manager()
    _parsed: tuple[Any, Protocol] | None = None  # so replace protocol_data; never edit it in place

    class Meta:
        ordering = ["slug"]
        verbose_name_plural = "studies"

    def __str__(self) -> str:
        return self.title

    @property
    def protocol(self) -> Protocol:
        if self._parsed is None or self._parsed[0] is not self.protocol_data:
            self._parsed = self.protocol_data, _parsed_protocol(json.dumps(self.protocol_data))
        return self._parsed[1]

    def pool(self) -> Pool:
        rows = direct.select(_POOL, self.pk)
        return Pool(
            tuple(PoolState._make((*row[:4], bool(row[4]), *row[5:])) for row in rows),
            self.protocol.analysis.reference,
        )

    def weighted_states(self) -> models.QuerySet["State"]:
        """Those with a reference weight of their own that can anchor."""
        return self.states.filter(reference_weight__isnull=False).exclude(key__in=RESERVED_KEYS)

    def wording_notes(self) -> list[str]:
        """Where the descriptions came from, for those taken from a shipped catalogue."""
        names = self.states.exclude(catalogue="").values_list("catalogue", flat=True)
        return [CATALOGUES[name] for name in names.order_by("catalogue").distinct()]

    def revise(self) -> None:
        Study.objects.filter(pk=self.pk).update(revision=models.F("revision") + 1)
        self.refresh_from_db(fields=["revision"])


def study_ending(row: tuple[Any, ...]) -> Study:
    """From a row that ends with a study's `direct.columns`."""
    return copy(_loaded_study(row[-len(Study._meta.concrete_fields) :]))


@lru_cache(maxsize=64)
def _loaded_study(row: tuple[Any, ...]) -> Study:
    study = direct.load(Study, row)
    _ = study.protocol  # Each copy then has it ready.
    return study


class State(models.Model):
    class Framings(models.TextChoices):
        BOTH = "both"
        CHRONIC = "chronic"
        TEMPORARY = "temporary"

    study = models.ForeignKey(Study, models.CASCADE, related_name="states")
    key = models.CharField(max_length=100)
    name = models.CharField(max_length=300)
    category = models.CharField(max_length=200, blank=True)
    series = models.CharField(max_length=200, blank=True)
    severity_rank = models.IntegerField(null=True, blank=True)
    framings = models.CharField(max_length=10, choices=Framings, default=Framings.BOTH)
    phe = models.BooleanField(default=False)
    # Always the first wording of the family, never another variant.
    variant_of = models.ForeignKey(
        "self", models.RESTRICT, null=True, blank=True, related_name="variants"
    )
    reference_weight = models.FloatField(null=True, blank=True)
    profile = models.CharField(max_length=200, blank=True)
    catalogue = models.CharField(max_length=40, blank=True)  # blank for a user's own wording
    retired = models.BooleanField(default=False)  # keeps its answers, but is no longer asked

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["study", "key"], name="one_state_per_key")]

    def __str__(self) -> str:
        return self.name


class Wording(models.Model):
    """A state's lay description in one language."""

    state = models.ForeignKey(State, models.CASCADE, related_name="wordings", db_index=False)
    language = models.CharField(max_length=20)
    description = models.TextField()
    back_translation = models.TextField(blank=True)
    verified = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["state", "language"], name="one_wording_per_language")
        ]

    def __str__(self) -> str:
        return self.description


class Language(models.Model):
    """A language that a study has added to the shipped ones."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="languages", db_index=False)
    code = models.CharField(max_length=20)
    name = models.CharField(max_length=60)  # as its speakers write it
    right_to_left = models.BooleanField(default=False)

    class Meta:
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(fields=["study", "code"], name="one_language_per_code")
        ]

    def __str__(self) -> str:
        return self.name


class Translation(models.Model):
    """A study's own rendering of an English text on its pages. It replaces a shipped one."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="translations", db_index=False)
    language = models.CharField(max_length=20)
    source = models.TextField()
    text = models.TextField()
    back_translation = models.TextField(blank=True)
    verified = models.BooleanField(default=False)

    class Meta:
        indexes = [models.Index(fields=["study", "language"], name="translation_by_language")]

    def __str__(self) -> str:
        return self.text


class Sample(models.Model):
    """A group of respondents that is recruited and balanced on its own."""

    MAIN = "main"

    class Status(models.TextChoices):
        DRAFT = "draft"
        OPEN = "open"
        CLOSED = "closed"

    study = models.ForeignKey(Study, models.CASCADE, related_name="samples")
    slug = models.SlugField(max_length=50)
    name = models.CharField(max_length=200)
    status = models.CharField(max_length=10, choices=Status, default=Status.DRAFT)
    recruitment_data = models.JSONField(default=dict)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["study", "slug"], name="one_sample_per_slug")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def recruitment(self) -> Recruitment:
        return _parsed_recruitment(json.dumps(self.recruitment_data))


class Membership(models.Model):
    class Role(models.TextChoices):
        OWNER = "owner"
        COORDINATOR = "coordinator"
        INTERVIEWER = "interviewer"
        ANALYST = "analyst"

    study = models.ForeignKey(Study, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=12, choices=Role)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["study", "user"], name="one_role_per_user")]

    def __str__(self) -> str:
        return f"{self.user} ({self.role})"


class AuditEntry(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="audit_entries")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    username = models.CharField(max_length=150, blank=True)  # blank for the command line
    summary = models.TextField()
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return self.summary
