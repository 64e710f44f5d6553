"""What a user can choose about an estimate."""

from collections.abc import Callable
from dataclasses import dataclass

from estimation.answers.tables import Reference
from estimation.eq5d.value_sets import ValueSet

DEFAULT_DRAWS = 1000
DEFAULT_SEED = 1
MAX_DRAWS = 10_000
BOOTSTRAP = "bootstrap"
MONTE_CARLO = "monte-carlo"  # the European paper's, for method loess
INTERVALS = (BOOTSTRAP, MONTE_CARLO)

# Called with the share of the work done, from 0 to 1.
Progress = Callable[[float], None]


@dataclass(frozen=True)
class Settings:
    method: str
    reference: Reference | None = None
    draws: int = DEFAULT_DRAWS  # 0 skips the intervals
    seed: int = DEFAULT_SEED
    by: str | None = None  # the column whose groups are compared
    intervals: str = BOOTSTRAP
    value_set: ValueSet | None = None  # turns EQ-5D levels into utilities
    monotone: bool = False  # whether method eq5d's curve is made to fall throughout
    robust: bool = False  # whether to allow for inattentive respondents, in methods that use pairs
