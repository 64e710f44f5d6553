"""EQ-5D-5L profiles, such as 21345, as health states."""

import re
from collections.abc import Iterable
from itertools import product

from estimation.answers.tables import StateInfo
from estimation.eq5d.wording import DIMENSIONS


def is_profile(text: str) -> bool:
    return re.fullmatch(r"[1-5]{5}", text) is not None


def has_impossible_level(text: str) -> bool:
    """Only five digits are judged: longer profiles and mixtures belong to other instruments."""
    return re.fullmatch(r"[0-9]{5}", text) is not None and not is_profile(text)


def sentences(profile: str) -> list[str]:
    levels = zip(DIMENSIONS, profile, strict=True)
    return [dimension.levels[int(level) - 1] for dimension, level in levels]


def describe(profile: str) -> str:
    return paragraph(sentences(profile))


def paragraph(parts: Iterable[str]) -> str:
    return " ".join(parts).replace("**", "")


def orthogonal_profiles() -> list[str]:
    """25 profiles in which any two dimensions show each pair of levels exactly once.

    The columns are independent lines modulo 5. The last is shifted by one, which keeps that
    balance and leaves out 11111, a second full health.
    """
    return [
        "".join(str(level % 5 + 1) for level in (a, b, a + b, a + 2 * b, a + 3 * b + 1))
        for a, b in product(range(5), repeat=2)
    ]


def profile_state(profile: str) -> StateInfo:
    return StateInfo(
        f"eq5d-{profile}",
        f"EQ-5D-5L profile {profile}",
        {"en": describe(profile)},
        category="EQ-5D-5L profile",
        profile=profile,
    )
