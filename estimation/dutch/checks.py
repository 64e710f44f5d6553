"""Every reliability and validity check of Stouthard 1997 that a panel's answers can bear."""

from collections.abc import Sequence

import pandas as pd

from estimation.answers.tables import RESERVED_KEYS, Answers, StateInfo
from estimation.diagnostics.results import Diagnostic
from estimation.dutch.core_checks import core_retest, individual_rest
from estimation.dutch.indicators import last_rounds, read_valuations
from estimation.dutch.meeting_checks import between_groups, pto_against_vas
from estimation.dutch.placements import first_and_retest, read_placements
from estimation.dutch.profiles import is_profile
from estimation.dutch.validity import additive_model, annual_profiles, classes
from estimation.errors import InputError
from estimation.groups import NO_GROUP, Groups, find_groups

VAS_TOP = 100


def check_panel(
    answers: Answers, weights: pd.Series, states: Sequence[StateInfo], groups: Groups | None
) -> dict[str, Diagnostic | None]:
    """`weights` are by state key."""
    ratings = answers.table("ratings")
    values = read_valuations(ratings).values
    vas = last_rounds(ratings, "vas").groupby(["respondent", "state"])["value"].mean().unstack()
    panel_of = _group_of(ratings, _panels(answers))
    found: dict[str, Diagnostic | None] = {
        "pto_vas": pto_against_vas(1 - values, 1 - vas / VAS_TOP),
        "between_panels": between_groups(1 - values, panel_of, "panel"),
    }
    # A survey's samples are its panels, and need no second comparison.
    if groups and not (group_of := _group_of(ratings, groups)).equals(panel_of):
        found["between_groups"] = between_groups(1 - values, group_of, groups.column)

    first, later = first_and_retest(read_placements(answers.table("placements"), values.mean()))
    if not first.empty:
        found["individual_rest"] = individual_rest(1 - first)
        found["core_retest"] = core_retest(1 - first, 1 - later)

    weights = weights.dropna().drop(list(RESERVED_KEYS), errors="ignore")
    profiles = {s.key: s.profile for s in states if s.key in weights and is_profile(s.profile)}
    return found | {
        "classes": classes(weights),
        "additive_model": additive_model(weights, profiles),
        "annual_profiles": annual_profiles(weights, profiles),
    }


def _panels(answers: Answers) -> Groups | None:
    """Where no rating names a panel, a survey's samples stand for them."""
    try:
        panels = find_groups(answers, "panel", "ratings")
        return panels if panels.names else find_groups(answers, "sample", "ratings")
    except InputError:  # no such column, or too many to compare
        return None


def _group_of(ratings: pd.DataFrame, groups: Groups | None) -> pd.Series:
    """By panellist. Somebody whose ratings are in several groups is in none."""
    if groups is None:
        return pd.Series(dtype=object)
    codes = pd.Series(groups.codes["ratings"], index=ratings["respondent"].astype(str).to_numpy())
    own = codes[codes != NO_GROUP].groupby(level=0)
    return own.first()[own.nunique() == 1].map(dict(enumerate(groups.names)))
