"""What each check returns. A key is in `Estimate.diagnostics` only when the data can bear it.

    heat_map         HeatMap
    retest           Retest
    groups           GroupScores
    framing          FramingScores
    phe_sensitivity  PheSensitivity
    reference        ReferenceComparison
    ladders          Ladders
    variants         Variants
    position         PositionPreference
    respondents      RespondentChecks

Method panel adds those of `estimation.dutch.checks`.

Each is a `Diagnostic`. A method's summaries of its fit (`pairs`, `anchoring`, `intervals` and
others) sit beside them and are not. A figure that cannot be computed is NaN, and null in JSON.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    title: str
    published: str  # the papers' figure to show beside it; empty if they give none
    meaning: str  # one sentence on this study's value
    concern: bool


@dataclass(frozen=True)
class HeatMap(Diagnostic):
    """Rows and columns are the same bins of states, healthiest first."""

    bins: list[list[str]]  # the keys in each bin: one each, up to 60 states
    chosen: list[list[float | None]]  # share of answers judging the row healthier than the column
    agreement: float  # share of answers that chose the state with the higher score
    misfit: float  # Pearson's chi-square per cell against the probit: near 1 when smooth


@dataclass(frozen=True)
class Agreement:
    label: str
    repeats: int
    agreement: float
    kappa: float


@dataclass(frozen=True)
class Retest(Diagnostic):
    overall: Agreement
    same_order: Agreement | None
    reversed_order: Agreement | None
    by_group: list[Agreement]


@dataclass(frozen=True)
class GroupSummary:
    group: str
    respondents: int
    answers: int
    states: int  # those with a score both here and in the pool
    with_pool: float  # Pearson's r
    note: str


@dataclass(frozen=True)
class GroupScores(Diagnostic):
    """Each group's scores and weights are in `Estimate.groups`."""

    by: str
    groups: list[GroupSummary]
    between: list[list[float]]  # Pearson's r on shared states, in the order of `groups`
    ungrouped: int  # answers that are in the pool alone


@dataclass(frozen=True)
class FramingDifference:
    state: str
    chronic: float
    temporary: float
    z: float  # of chronic less temporary


@dataclass(frozen=True)
class FramingScores(Diagnostic):
    """The three lists run in step. Scores are centred on the states that have both."""

    pearson: float
    states: list[str]
    chronic: list[float]
    temporary: list[float]
    largest: list[FramingDifference]


@dataclass(frozen=True)
class Scope:
    """Shares choosing to prevent the cases. `span` is at the highest bid less at the lowest."""

    label: str
    answers: int
    at_lowest: float
    at_highest: float
    span: float
    se: float


@dataclass(frozen=True)
class PheState:
    state: str
    answers: list[int]  # in step with `PheSensitivity.bids`
    chose_cases: list[float | None]  # share; None without answers


@dataclass(frozen=True)
class PheSensitivity(Diagnostic):
    can_anchor: bool
    verdict: str  # names the alternative when the answers cannot anchor
    bids: list[float]  # cases per 1,000 deaths, ascending
    states: list[PheState]  # mildest first
    scope: Scope | None  # None with a single bid
    scope_by: str  # "education" if there is such a column, else the `by` column, else empty
    scope_by_group: list[Scope]
    severity_span: float  # share choosing cases: the worst third of states less the mildest third
    severity_spearman: float  # states' shares against their severity in the pairs


@dataclass(frozen=True)
class ReferenceDifference:
    state: str
    weight: float
    reference: float


@dataclass(frozen=True)
class ReferenceComparison(Diagnostic):
    """`states`, `weights` and `reference_weights` run in step."""

    reference: str
    independent: bool  # False when the weights were anchored on this reference
    pearson: float
    spearman: float
    mean_absolute_difference: float
    with_intervals: int  # shared states for which the reference gives an interval
    inside: float  # the share of those whose weight lies inside it
    largest: list[ReferenceDifference]
    tenths: list[int]  # shared states with a weight in [0, 0.1), [0.1, 0.2), ... [0.9, 1]
    reference_tenths: list[int]
    states: list[str]
    weights: list[float]
    reference_weights: list[float]


@dataclass(frozen=True)
class Inversion:
    series: str
    milder: str  # meant to be milder, but judged worse
    worse: str
    milder_value: float
    worse_value: float
    clear: bool  # beyond chance


@dataclass(frozen=True)
class Ladders(Diagnostic):
    quantity: str  # "weight", or "score" when there are no weights
    ladders: int
    steps: int
    out_of_order: int
    inversions: list[Inversion]  # the clearest, up to 30


@dataclass(frozen=True)
class Rewording:
    original: str
    variant: str
    original_value: float
    variant_value: float
    clear: bool  # beyond chance


@dataclass(frozen=True)
class Variants(Diagnostic):
    quantity: str  # as in Ladders
    rewordings: list[Rewording]


@dataclass(frozen=True)
class PositionPreference(Diagnostic):
    answers: int  # those whose order on the page is known
    first: float  # share choosing the first state
    expected: float  # that share as the scores alone predict it
    se: float  # of the difference, clustered by respondent


@dataclass(frozen=True)
class Habit:
    label: str
    checked: int  # respondents with enough answers to tell
    flagged: int
    by_chance: float  # how many would be flagged if everybody were attentive; NaN for rushing


@dataclass(frozen=True)
class RespondentChecks(Diagnostic):
    one_side: Habit | None
    alternating: Habit | None
    rushing: Habit | None
