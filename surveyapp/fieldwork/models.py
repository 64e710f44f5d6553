import secrets

from django.db import models
from django.utils import timezone

from surveyapp.studies.models import SOURCE_LANGUAGE, Sample, State, Study


def new_code() -> str:
    # The letter keeps spreadsheets from reading a code as a number.
    return "r" + secrets.token_hex(6)


class Source(models.TextChoices):
    SURVEY = "survey"
    IMPORTED = "imported"
    SIMULATED = "simulated"
    PREVIEW = "preview"


REAL_SOURCES = (Source.SURVEY, Source.IMPORTED)


class Status(models.TextChoices):
    STARTED = "started"  # consented, and not yet screened
    ACTIVE = "active"  # holds a place
    LAPSED = "lapsed"  # silent past the time limit; the place is released
    COMPLETED = "completed"
    SCREENED_OUT = "screened_out"
    NO_CONSENT = "no_consent"


UNFINISHED = (Status.STARTED, Status.ACTIVE, Status.LAPSED)


class Respondent(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="respondents", db_index=False)
    sample = models.ForeignKey(Sample, models.RESTRICT, related_name="respondents", db_index=False)
    code = models.CharField(max_length=200, default=new_code)  # names them in analysts' files
    token = models.CharField(max_length=64, unique=True, null=True, blank=True)  # credential
    source = models.CharField(max_length=10, choices=Source, default=Source.SURVEY)
    status = models.CharField(max_length=12, choices=Status, default=Status.STARTED)
    language = models.CharField(max_length=20, default=SOURCE_LANGUAGE)
    background = models.JSONField(default=dict)

    version = models.CharField(max_length=40, blank=True)
    plan = models.JSONField(default=list)  # the items dealt to them
    holds = models.JSONField(default=dict)  # what they add to the ledger
    position = models.PositiveIntegerField(default=0)  # items finished
    turn = models.PositiveIntegerField(default=0)  # pages accepted; a form must quote it

    started_at = models.DateTimeField(default=timezone.now)
    last_seen_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["study", "code"], name="one_respondent_per_code")
        ]
        indexes = [models.Index(fields=["sample", "source", "status"], name="respondent_by_status")]

    def __str__(self) -> str:
        return self.code


class Answer(models.Model):
    """One reply and what was shown for it. Every question type shares these columns."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="answers")
    respondent = models.ForeignKey(
        Respondent, models.CASCADE, related_name="answers", db_index=False
    )
    position = models.PositiveIntegerField()  # from 1
    step = models.PositiveSmallIntegerField(default=1)  # from 1, within a stepwise question
    round = models.PositiveSmallIntegerField(default=1)
    question = models.CharField(max_length=20)  # the question type; for ratings, the task
    kind = models.CharField(max_length=12, blank=True)  # the answer file it belongs in, if any

    state = models.ForeignKey(State, models.RESTRICT, related_name="+")
    second_state = models.ForeignKey(State, models.RESTRICT, null=True, related_name="+")
    third_state = models.ForeignKey(State, models.RESTRICT, null=True, related_name="+")
    framing = models.CharField(max_length=10, blank=True)
    retest = models.BooleanField(default=False)
    offer = models.FloatField(null=True)  # the number on the page, such as a bid
    language = models.CharField(max_length=20, blank=True)

    choice = models.CharField(max_length=20, blank=True)
    value = models.FloatField(null=True)
    detail = models.JSONField(null=True)  # further columns, such as those of an imported file
    seconds = models.FloatField(null=True)
    answered_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["respondent", "position", "step"], name="one_answer_per_step"
            )
        ]

    def __str__(self) -> str:
        return f"{self.question} at {self.position}.{self.step}"


class Ledger(models.Model):
    """How often each version, state and bid is held by a sample's completes and active people.

    Its row is also the lock under which newcomers are admitted, one at a time.
    """

    sample = models.ForeignKey(Sample, models.CASCADE, related_name="ledgers", db_index=False)
    source = models.CharField(max_length=10, choices=Source)
    counts = models.JSONField(default=dict)  # {group: {key: count}}

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["sample", "source"], name="one_ledger_per_source")
        ]

    def __str__(self) -> str:
        return f"{self.sample} ({self.source})"
