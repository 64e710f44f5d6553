import secrets

from django.conf import settings
from django.db import models
from django.utils import timezone

from surveyapp.fieldwork.experts import models as _experts  # noqa: F401  (registers its tables)
from surveyapp.studies.models import SOURCE_LANGUAGE, Sample, State, Study


def new_code() -> str:
    # The letter keeps spreadsheets from reading a code as a number.
    return "r" + secrets.token_hex(6)


def new_token() -> str:
    return secrets.token_hex(16)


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
    QUOTA_FULL = "quota_full"
    NO_CONSENT = "no_consent"
    POOR_QUALITY = "poor_quality"  # finished with a flag that excludes; the place is released
    WITHDRAWN = "withdrawn"


UNFINISHED = (Status.STARTED, Status.ACTIVE, Status.LAPSED)
# Someone turned away for poor quality counts again once none of their flags excludes.
FINISHED = (Status.COMPLETED, Status.POOR_QUALITY)
HOLDING = (Status.ACTIVE, Status.COMPLETED)


class Consent(models.Model):
    """A version of the consent text, exactly as somebody was shown it."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="consents", db_index=False)
    language = models.CharField(max_length=20)
    text = models.TextField()
    digest = models.CharField(max_length=64)
    first_shown_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["study", "digest"], name="one_consent_per_text")
        ]

    def __str__(self) -> str:
        return f"Version {self.version} ({self.language})"

    @property
    def version(self) -> int:
        """From 1, within its language."""
        return self.study.consents.filter(language=self.language, pk__lte=self.pk).count()


class Invitation(models.Model):
    sample = models.ForeignKey(Sample, models.CASCADE, related_name="invitations")
    token = models.CharField(max_length=64, unique=True, default=new_token)
    email = models.EmailField(blank=True)
    name = models.CharField(max_length=100, blank=True)  # for a panel's moderator
    language = models.CharField(max_length=20, blank=True)
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Invitation {self.pk}"


class Mail(models.Model):
    """An email that is to be sent, and what became of it."""

    class Kind(models.TextChoices):
        INVITATION = "invitation"
        REMINDER = "reminder"

    class Status(models.TextChoices):
        WAITING = "waiting"
        SENDING = "sending"
        SENT = "sent"
        REFUSED = "refused"
        NEEDLESS = "needless"  # they finished, declined or withdrew while it waited

    invitation = models.ForeignKey(Invitation, models.CASCADE, related_name="mails", db_index=False)
    kind = models.CharField(max_length=10, choices=Kind)
    site = models.CharField(max_length=300)  # the sender has no request to learn this from
    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING, db_index=True)
    tried_at = models.DateTimeField(null=True)
    problem = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["invitation", "kind"], name="one_mail_per_kind")
        ]

    def __str__(self) -> str:
        return f"{self.kind} ({self.status})"


class Interviewer(models.Model):
    """Who led an interview. The name stays when the account is renamed or deleted."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="interviewers", db_index=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    name = models.CharField(max_length=200)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["study", "name"], name="one_interviewer_per_name"),
            models.UniqueConstraint(fields=["study", "user"], name="one_interviewer_per_user"),
        ]

    def __str__(self) -> str:
        return self.name


class Respondent(models.Model):
    study = models.ForeignKey(Study, models.CASCADE, related_name="respondents", db_index=False)
    sample = models.ForeignKey(Sample, models.RESTRICT, related_name="respondents", db_index=False)
    code = models.CharField(max_length=200, default=new_code)  # names them in analysts' files
    token = models.CharField(max_length=64, unique=True, null=True, blank=True)  # credential
    source = models.CharField(max_length=10, choices=Source, default=Source.SURVEY)
    status = models.CharField(max_length=12, choices=Status, default=Status.STARTED)
    language = models.CharField(max_length=20, default=SOURCE_LANGUAGE, blank=True)
    background = models.JSONField(default=dict)
    consent = models.ForeignKey(Consent, models.RESTRICT, null=True, related_name="respondents")
    interviewer = models.ForeignKey(Interviewer, models.RESTRICT, null=True, related_name="+")

    # These identify a person, and never reach analysts.
    invitation = models.OneToOneField(Invitation, models.RESTRICT, null=True)
    panel_id = models.CharField(max_length=200, blank=True)
    panel_values = models.JSONField(default=dict)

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
            models.UniqueConstraint(fields=["study", "code"], name="one_respondent_per_code"),
            models.UniqueConstraint(
                fields=["sample", "panel_id"],
                condition=~models.Q(panel_id=""),
                name="one_respondent_per_panel_id",
            ),
        ]
        indexes = [models.Index(fields=["sample", "source", "status"], name="respondent_by_status")]

    def __str__(self) -> str:
        return self.code

    @property
    def is_unfinished(self) -> bool:
        return self.status in UNFINISHED

    @property
    def may_withdraw(self) -> bool:
        return bool(self.background or self.plan)


class Flag(models.Model):
    """A doubt about a respondent's answers. The study's settings say whether it excludes them."""

    respondent = models.ForeignKey(Respondent, models.CASCADE, related_name="flags", db_index=False)
    name = models.CharField(max_length=20)
    reason = models.TextField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["respondent", "name"], name="one_flag_per_name")
        ]

    def __str__(self) -> str:
        return self.reason


class Decision(models.Model):
    """The team's word on whether a respondent is analysed. It stands over any flag."""

    respondent = models.OneToOneField(Respondent, models.CASCADE, related_name="decision")
    excluded = models.BooleanField()
    reason = models.TextField(blank=True)
    decided_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return "Excluded on review" if self.excluded else "Kept on review"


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
    offer = models.FloatField(null=True)  # the number on the page; for a check, the mild side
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
    """How often each place, version, state and bid is held by completes and active people.

    Its row is also the lock under which newcomers are admitted, one at a time.
    """

    sample = models.ForeignKey(Sample, models.CASCADE, related_name="ledgers", db_index=False)
    source = models.CharField(max_length=10, choices=Source)
    counts = models.JSONField(default=dict)  # {group: {key: count}}
    places = models.JSONField(default=dict)  # {a quota's label: count}

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["sample", "source"], name="one_ledger_per_source")
        ]

    def __str__(self) -> str:
        return f"{self.sample} ({self.source})"


class PairGains(models.Model):
    """What one more answer on each pair would teach, by the latest fit, for adaptive pairs."""

    study = models.ForeignKey(Study, models.CASCADE, related_name="pair_gains", db_index=False)
    simulated = models.BooleanField()  # a rehearsal's never guides real people
    made_at = models.DateTimeField()
    states = models.JSONField()  # ids, in the order of the rows and columns
    matrix = models.BinaryField()  # little-endian 32-bit floats, row by row

    class Meta:
        verbose_name_plural = "pair gains"
        constraints = [
            models.UniqueConstraint(fields=["study", "simulated"], name="one_table_of_gains")
        ]

    def __str__(self) -> str:
        return f"Gains of {self.study} at {self.made_at}"
