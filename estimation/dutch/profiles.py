"""EQ-5D+ profiles: `123121`, a mixture `111111:0.9;112221:0.1`, or `112211 for 2 weeks`.

The six levels, from 1 (no problems) to 3, are those of mobility, self-care, usual activities,
pain, anxiety and cognition. With weeks it is an annual profile: the rest of the year is healthy.
"""

import re

from estimation.errors import InputError

WEEKS_IN_YEAR = 52

Levels = tuple[int, ...]

_NUMBER = r"[0-9]*[.,]?[0-9]+"
_PART = re.compile(rf"\s*([1-3]{{6}})\s*(?::\s*({_NUMBER})\s*(%?)\s*)?")
_WEEKS = re.compile(r"\sfor\s+([0-9]{1,9})\s*weeks?\s*$", re.IGNORECASE)


def parse(profile: str) -> list[tuple[Levels, float]]:
    """Each set of six levels with its share of the patients. Shares are scaled to add up to 1."""
    if not 0 < (weeks(profile) or 0) < WEEKS_IN_YEAR and _WEEKS.search(profile):
        raise InputError(f"An annual profile lasts from 1 to {WEEKS_IN_YEAR - 1} weeks.")
    texts = _WEEKS.sub("", profile).split(";")
    parts = []
    for text in texts:
        match = _PART.fullmatch(text)
        if match is None:
            raise InputError(
                "Give six levels from 1 to 3, as in 123121, 111111:0.9;112221:0.1 "
                "or 112211 for 2 weeks."
            )
        share = float((match[2] or "1").replace(",", ".")) / (100 if match[3] else 1)
        if not 0 < share <= 1 or (len(texts) > 1 and not match[2]):
            raise InputError("Give each part of a mixture a share above 0 and up to 1.")
        parts.append((tuple(map(int, match[1])), share))
    total = sum(share for _, share in parts)
    if total > 1.021:  # room for rounding
        raise InputError(f"The shares of a mixture add up to 1 at most, not {total:g}.")
    return [(levels, share / total) for levels, share in parts]


def problem(text: str) -> str:
    """What is wrong with text that starts with six digits. Other text is not judged."""
    if not re.match(r"[0-9]{6}(?![0-9])", text):
        return ""
    try:
        parse(text)
    except InputError as error:
        return str(error)
    return ""


def is_profile(text: str) -> bool:
    try:
        parse(text)
    except InputError:
        return False
    return True


def weeks(profile: str) -> int | None:
    """The weeks of illness in an annual profile. None for a state that lasts all year."""
    match = _WEEKS.search(profile)
    return int(match[1]) if match else None


def additive_value(profile: str) -> float:
    """From 1 (111111) to 0 (333333). For an annual profile, the value of the weeks of illness."""
    return sum(share * (1 - (sum(levels) - 6) / 12) for levels, share in parse(profile))
