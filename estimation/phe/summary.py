"""What method phe reports about its fit. A value that could not be estimated is NaN."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PheState:
    state: str
    logit: float  # the mean logit weight, from the PHE answers alone
    score: float
    answers: int  # bids answered, contradictory ones aside


@dataclass(frozen=True)
class LeftOut:
    state: str
    reason: str


@dataclass(frozen=True)
class PheFit:
    sigma: float  # between respondents, of a state's logit weight
    intercept: float  # score = intercept + slope * logit
    slope: float
    correlation: float
    states: tuple[PheState, ...]  # those with a logit and a score: the points behind the line
    left_out: tuple[LeftOut, ...]
    respondents: int
    contradictions: int  # times that one respondent's bids on one state fit no weight
    surveys: tuple[str, ...]  # those behind the between-survey spread; empty if it is zero
    can_anchor: bool
