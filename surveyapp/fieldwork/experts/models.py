from django.db import models
from django.utils import timezone

from surveyapp.studies.models import Sample, State, Study


class Meeting(models.Model):
    """Where a panel's moderator has got to. Panellists' pages follow this row."""

    class Stage(models.TextChoices):
        WAITING = "waiting"
        INDICATORS = "indicators"
        CLOSING = "closing"  # ranking, VAS and reconciliation
        ENDED = "ended"

    sample = models.OneToOneField(Sample, models.CASCADE, related_name="meeting")
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.WAITING)
    indicator = models.ForeignKey(State, models.RESTRICT, null=True, related_name="+")
    revealed = models.JSONField(default=list)  # ids of the indicators whose values are shown
    turn = models.PositiveIntegerField(default=0)  # moves made; the console's form must quote it

    def __str__(self) -> str:
        return f"Meeting of {self.sample}"


class Scale(models.Model):
    """The indicators as calibrated by all of a study's meetings, frozen for the written rounds."""

    study = models.OneToOneField(Study, models.CASCADE, related_name="scale")
    steps = models.JSONField()  # [state id, weight] from full health to dead
    frozen_at = models.DateTimeField(default=timezone.now)
    retest_opened_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Scale of {self.study}"
