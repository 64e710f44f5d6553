"""The two forms of the person trade-off (PTO). A value runs from 1 (full health) to 0 (dead).

PTO1: a year of life for how many people in the state is worth a year for 1,000 healthy people?
PTO2: curing how many people in the state is worth a year of life for 1,000 healthy people?

At each end of the scale one form is infinite. A ratings file holds finite numbers, so it has the
other form's row alone: pto1 1000 for full health, and pto2 1000 for as bad as dead.
"""

import math

from estimation.errors import InputError

HEALTHY_PEOPLE = 1000
PTO1, PTO2 = "pto1", "pto2"


def value_of_pto1(persons: float) -> float:
    return HEALTHY_PEOPLE / _checked(persons)


def value_of_pto2(persons: float) -> float:
    return 1 - HEALTHY_PEOPLE / _checked(persons)


def pto2_from_pto1(persons: float) -> float:
    """Unrounded. Infinite for 1,000, and 1,000 for infinity."""
    if _checked(persons) == HEALTHY_PEOPLE:
        return math.inf
    return HEALTHY_PEOPLE + HEALTHY_PEOPLE**2 / (persons - HEALTHY_PEOPLE)


def pto1_from_pto2(persons: float) -> float:
    """The conversion is its own inverse."""
    return pto2_from_pto1(persons)


def _checked(persons: float) -> float:
    if not persons >= HEALTHY_PEOPLE:
        raise InputError(f"A person trade-off is {HEALTHY_PEOPLE:,} or more, not {persons:,.10g}.")
    return persons
