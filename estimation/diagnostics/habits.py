"""Our rules for careless answering, for one person or for many at once.

`chose_first` holds a person's paired answers in the order asked. Leave out answers whose order on
the page is unknown. With sides randomized, an attentive person shows either pattern with a chance
of 2 in 2**n: 1 in 512 at the shortest run that counts, and 1 in 16,384 at 15 answers.
"""

from collections.abc import Sequence

import numpy as np

from estimation.arrays import Floats, Ints, Mask

MIN_RUN = 10
MIN_TIMED = 5
RUSHED_SECONDS = 2.0


def picks_one_side(chose_first: Sequence[bool]) -> bool:
    return bool(one_sided(_alone(chose_first), np.array(chose_first, dtype=bool))[1].any())


def alternates(chose_first: Sequence[bool]) -> bool:
    return bool(alternating(_alone(chose_first), np.array(chose_first, dtype=bool))[1].any())


def rushes(seconds: Sequence[float | None], limit: float = RUSHED_SECONDS) -> bool:
    """Whether most timed answers took less than the limit. None is an untimed answer."""
    return bool(rushing(_alone(seconds), np.array(seconds, dtype=float), limit)[1].any())


def one_sided(person: Ints, chose_first: Mask) -> tuple[Mask, Mask]:
    """By person: who has answers enough to tell, and who of those is flagged."""
    answers, firsts = np.bincount(person), np.bincount(person, chose_first)
    checked = answers >= MIN_RUN
    return checked, checked & ((firsts == 0) | (firsts == answers))


def alternating(person: Ints, chose_first: Mask) -> tuple[Mask, Mask]:
    """As `one_sided`. Each person's rows must be together, in the order asked."""
    return one_sided(person, chose_first ^ every_other(len(person)))


def rushing(person: Ints, seconds: Floats, limit: float = RUSHED_SECONDS) -> tuple[Mask, Mask]:
    """As `one_sided`. A negative time is a code for none."""
    timed = seconds >= 0
    answers = np.bincount(person, timed)
    checked = answers >= MIN_TIMED
    return checked, checked & (2 * np.bincount(person, timed & (seconds < limit)) > answers)


def every_other(size: int) -> Mask:
    """Flipping these answers turns an alternating run into a one-sided one."""
    return np.arange(size) % 2 == 1


def _alone(answers: Sequence[object]) -> Ints:
    return np.zeros(len(answers), dtype=np.intp)
