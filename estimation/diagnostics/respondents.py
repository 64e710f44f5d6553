"""How many respondents answer carelessly, beside how many would seem to by chance."""

import math

import numpy as np

from estimation.arrays import Floats, Ints, Mask
from estimation.diagnostics import habits
from estimation.diagnostics.choices import Choices, numbers
from estimation.diagnostics.figures import BEYOND_CHANCE, figure
from estimation.diagnostics.results import Habit, RespondentChecks

NOTABLE_PATTERNS = 0.02
NOTABLE_RUSHING = 0.05
RUSHED = f"mostly took under {habits.RUSHED_SECONDS:g} s"  # a study may flag by another limit
NEVER = 1e-12


def respondent_checks(choices: Choices, scores: Floats) -> RespondentChecks | None:
    rows = choices.in_order_asked()
    rows = rows[choices.order_known[rows]]
    person, chose_first = choices.person[rows], choices.chose_first[rows]
    chance = np.nan_to_num(choices.chance_of_first(scores)[rows], nan=0.5).clip(NEVER, 1 - NEVER)
    flipped = np.where(habits.every_other(len(rows)), 1 - chance, chance)
    found = (
        _habit(
            "always chose one side", *habits.one_sided(person, chose_first), _run(person, chance)
        ),
        _habit("alternated sides", *habits.alternating(person, chose_first), _run(person, flipped)),
        _habit(RUSHED, *habits.rushing(choices.person, numbers(choices.table, "seconds"))),
    )
    seen = [habit for habit in found if habit]
    if not seen:
        return None
    concern = any(map(_is_common, seen))
    counts = "; ".join(
        f"{habit.flagged:,} of {habit.checked:,} {habit.label}"
        + ("" if math.isnan(habit.by_chance) else f" ({habit.by_chance:.1f} expected by chance)")
        for habit in seen
    )
    verdict = "is common enough to blur the scores" if concern else "shows in few respondents"
    return RespondentChecks(
        "Careless respondents", "", f"Careless answering {verdict}: {counts}.", concern, *found
    )


def _run(person: Ints, chance: Floats) -> Floats:
    """Each person's chance that all these events happen, or none."""
    always, never = (np.exp(np.bincount(person, np.log(p))) for p in (chance, 1 - chance))
    return np.asarray(always + never)


def _habit(label: str, checked: Mask, flagged: Mask, chance: Floats | None = None) -> Habit | None:
    if not checked.any():
        return None
    by_chance = math.nan if chance is None else figure(chance[checked].sum())
    return Habit(label, int(checked.sum()), int(flagged.sum()), by_chance)


def _is_common(habit: Habit) -> bool:
    if math.isnan(habit.by_chance):
        return habit.flagged > NOTABLE_RUSHING * habit.checked
    luck = 1 + BEYOND_CHANCE * math.sqrt(habit.by_chance)
    return habit.flagged - habit.by_chance > max(luck, NOTABLE_PATTERNS * habit.checked)
