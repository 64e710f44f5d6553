"""A protocol is data: versions made of question blocks, and the settings around them."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SerializeAsAny,
    StringConstraints,
    field_validator,
    model_validator,
)

from estimation.answers.tables import COLUMNS
from estimation.diagnostics.habits import RUSHED_SECONDS
from estimation.eq5d.value_sets import VALUE_SETS, from_coefficients
from estimation.errors import InputError
from estimation.published import CATALOGUES, DEFAULT_REFERENCE, REFERENCES
from estimation.settings import DEFAULT_DRAWS, DEFAULT_SEED, MAX_DRAWS
from surveyapp.studies.pool import Pool

Name = Annotated[str, StringConstraints(pattern=r"^[a-z0-9][a-z0-9_-]*$", max_length=40)]
Column = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]*$", max_length=32)]
Text = Annotated[
    str, StringConstraints(strip_whitespace=True, pattern=r"^[^\x00]+$", max_length=1000)
]
LongText = Annotated[
    str, StringConstraints(strip_whitespace=True, pattern=r"^[^\x00]+$", max_length=10_000)
]
Age = Annotated[int, Field(ge=0, le=120)]

DECLINED = "declined"  # stored for "prefer not to say"
# Background answers are exported beside these columns, so they cannot share a name.
TAKEN_COLUMNS = {column for columns in COLUMNS.values() for column in columns} | {
    *("sample", "source", "status", "version", "language", "position", "step", "seconds"),
    *("file", "survey", "interviewer", "flags", "winner", "loser", "design"),
}

FLAGS = {
    "rushing": "Rushing",
    "one_sided": "One-sided answers",
    "alternating": "Alternating answers",
    "failed_check": "Failed check",
}
MIN_RUSHED_SECONDS, MAX_RUSHED_SECONDS = 0.1, 60
MAX_BLOCKS = 10


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Block(Part):
    """A run of questions of one type. Fieldwork registers a subclass per question type."""

    types: ClassVar[dict[str, type["Block"]]] = {}

    label: ClassVar[str]  # coordinators see this, and the titles of the fields
    gives: ClassVar[tuple[str, ...]] = ()  # the kinds of answer; for ratings, the tasks

    type: str
    count: int = Field(ge=1, le=100, title="Number of questions")

    def require_place(self, later: list["Block"]) -> None:
        """Raise ValueError if this block cannot be followed by these, the rest of its version."""

    def needs(self) -> tuple[str, ...]:
        """The keys of the reserved states that this block shows. The study is given them."""
        return ()

    def problems(self, pool: Pool) -> list[str]:
        """Why this block cannot be asked about these states."""
        return []

    def warnings(self, pool: Pool) -> list[str]:
        """How this block will differ from its design, given these states."""
        return []


def _typed_block(data: Any) -> Any:
    if not isinstance(data, dict):
        return data
    name = data.get("type")
    if not isinstance(name, str) or name not in Block.types:
        raise ValueError(f"type must be one of {', '.join(Block.types)}")
    return Block.types[name].model_validate(data)


def _require_distinct(names: list[str], what: str) -> None:
    repeated = sorted({name for name in names if names.count(name) > 1})
    if repeated:
        raise ValueError(f"each {what} must be unique, but {', '.join(repeated)} is repeated")


class Version(Part):
    name: Name
    share: float = Field(gt=0, le=1)
    blocks: list[SerializeAsAny[Annotated[Block, BeforeValidator(_typed_block)]]] = Field(
        min_length=1, max_length=MAX_BLOCKS
    )

    @model_validator(mode="after")
    def _blocks_are_in_place(self) -> Self:
        for index, block in enumerate(self.blocks):
            block.require_place(self.blocks[index + 1 :])
        return self


class Option(Part):
    code: Name
    text: Text


class BackgroundQuestion(Part):
    key: Column
    type: Literal["choice", "multiple", "number", "text"]
    text: Text
    when: Literal["before", "after"] = "before"
    options: list[Option] = Field(default=[], max_length=50)
    minimum: int = Field(default=0, ge=-(10**9))
    maximum: int = Field(default=10**9, le=10**9)
    may_decline: bool = True

    @model_validator(mode="after")
    def _is_answerable(self) -> Self:
        codes = [option.code for option in self.options]
        _require_distinct([*codes, DECLINED], "option code")
        if self.key in TAKEN_COLUMNS:
            raise ValueError(f"the key {self.key} is the name of a column in exports")
        if self.type in ("choice", "multiple") and len(codes) < 2:
            raise ValueError("a choice needs at least two options")
        if self.minimum > self.maximum:
            raise ValueError("minimum is above maximum")
        return self


class Analysis(Part):
    methods: list[str] = Field(default=["loess"], min_length=1)  # the first is the main one
    reference: str = DEFAULT_REFERENCE  # for states that bring no reference weights of their own
    draws: int = Field(default=DEFAULT_DRAWS, ge=0, le=MAX_DRAWS)
    seed: int = Field(default=DEFAULT_SEED, ge=0, lt=2**31)
    include_unfinished: bool = True
    by: Column | None = None  # the column whose groups are compared; else the samples, if several
    intervals: Literal["bootstrap", "monte-carlo"] = "bootstrap"  # for methods that offer both
    # For EQ-5D: a shipped value set's name, or the study's own coefficients by term.
    value_set: str | dict[str, float] | None = None
    target_width: float | None = Field(default=0.05, gt=0, le=1)  # of a weight's 95% interval
    robust: bool = False  # whether methods that use pairs allow for inattentive respondents
    monotone: bool = False  # whether method eq5d's curve is made to fall throughout

    @field_validator("value_set")
    @classmethod
    def _value_set_works(cls, given: str | dict[str, float] | None) -> object:
        if isinstance(given, dict):
            try:
                from_coefficients("these coefficients", given)
            except InputError as error:
                raise ValueError(str(error)) from None
        elif given is not None and given not in VALUE_SETS:
            raise ValueError(f"must be one of {', '.join(VALUE_SETS)}, or coefficients by term")
        return given

    @field_validator("methods")
    @classmethod
    def _methods_exist(cls, methods: list[str]) -> list[str]:
        from estimation.methods import METHODS  # the survey pages need none of the statistics

        if unknown := [method for method in methods if method not in METHODS]:
            raise ValueError(f"{unknown[0]} is not one of {', '.join(METHODS)}")
        _require_distinct(methods, "method")
        return methods

    @field_validator("reference")
    @classmethod
    def _reference_exists(cls, reference: str) -> str:
        if reference not in REFERENCES:
            raise ValueError(
                f"must be one of {', '.join(REFERENCES)}; "
                "give your own weights in the states file's reference_weight column"
            )
        return reference


class Quality(Part):
    exclude: list[str] = []  # the flags that leave a respondent out
    rushed_seconds: float = Field(
        default=RUSHED_SECONDS, ge=MIN_RUSHED_SECONDS, le=MAX_RUSHED_SECONDS
    )

    @field_validator("exclude")
    @classmethod
    def _flags_exist(cls, names: list[str]) -> list[str]:
        if unknown := [name for name in names if name not in FLAGS]:
            raise ValueError(f"{unknown[0]} is not one of {', '.join(FLAGS)}")
        return [name for name in FLAGS if name in names]

    def excludes(self, flags: Iterable[str]) -> bool:
        return any(name in self.exclude for name in flags)


class Protocol(Part):
    name: Name
    title: Text
    summary: str = Field(default="", max_length=2000, pattern=r"^[^\x00]*$")
    catalogue: Name = "starter"  # the states of a study that is given none
    consent: LongText
    min_age: Age | None = None
    max_age: Age | None = None
    phe_states: int = Field(default=28, ge=1, le=2000)
    timeout_minutes: int = Field(default=60, ge=1, le=525_600)
    interviewer_led: bool = False  # started by a signed-in member, never by a link
    adaptive_pairs: bool = False  # drawn where the latest fit is least sure
    entry: Literal["open", "invitation"] = "open"  # the way into a new study's main sample
    background: list[BackgroundQuestion] = Field(default=[], max_length=50)
    versions: list[Version] = Field(min_length=1, max_length=100)
    analysis: Analysis = Analysis()
    quality: Quality = Quality()

    @field_validator("catalogue")
    @classmethod
    def _catalogue_exists(cls, catalogue: str) -> str:
        if catalogue not in CATALOGUES:
            raise ValueError(f"must be one of {', '.join(CATALOGUES)}")
        return catalogue

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        _require_distinct([version.name for version in self.versions], "version name")
        _require_distinct([question.key for question in self.background], "background key")
        total = sum(version.share for version in self.versions)
        if abs(total - 1) > 0.011:  # three shares of 0.33 are close enough
            raise ValueError(f"the versions' shares must add up to 1, not {total:g}")
        if (self.min_age is not None or self.max_age is not None) and not self.asks_age:
            raise ValueError(
                "an age limit needs a number question with the key age, "
                "asked before the valuation questions"
            )
        if (self.min_age or 0) > (120 if self.max_age is None else self.max_age):
            raise ValueError("min_age is above max_age")
        return self

    @property
    def asks_age(self) -> bool:
        return any(q.key == "age" and q.type == "number" for q in self.asked("before"))

    def needs(self) -> set[str]:
        return {key for v in self.versions for block in v.blocks for key in block.needs()}

    @property
    def has_panel_rounds(self) -> bool:
        types = {block.type for version in self.versions for block in version.blocks}
        return bool(types & {"meeting", "placement"})

    def lapse_cutoff(self) -> datetime:
        """Whoever was last seen before this has dropped out."""
        return datetime.now(UTC) - timedelta(minutes=self.timeout_minutes)

    def asked(self, when: str) -> list[BackgroundQuestion]:
        return [question for question in self.background if question.when == when]

    def version(self, name: str) -> Version:
        return next(version for version in self.versions if version.name == name)
