"""Whether population health equivalence answers respond to the bid and to the state."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimation.answers.tables import Answers
from estimation.arrays import Floats, Ints, Mask
from estimation.diagnostics.choices import equals
from estimation.diagnostics.figures import figure, figures, shares, spearman
from estimation.diagnostics.results import PheSensitivity, PheState, Scope
from estimation.errors import FitFailed, InputError, TooFewAnswers
from estimation.groups import find_groups
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings

MAX_BIDS = 12
MIN_SCOPE = 0.25  # over the European study's bids, and in proportion over a narrower range
EUROPEAN_RANGE = math.log(10_000 / 1_500)
MIN_SEVERITY = 0.2
MIN_AT_BID = 10
ITERATIVE_SHARE = 0.25  # of questions with several bids
ALTERNATIVE = "Use --method loess, which anchors the scores on reference weights instead."


@dataclass(frozen=True)
class _Bids:
    """An entry for each answer, given or implied."""

    row: Ints
    level: Ints
    chose_cases: Mask


def phe_sensitivity(
    answers: Answers, scores: pd.Series | None = None, by: str | None = None
) -> PheSensitivity:
    """`scores` are by state key. Without them, they are fitted from the pairs, if there are any."""
    table = answers.table("phe")
    sample = Sample(Answers({"phe": table}), ("phe",))
    state = sample.state_numbers(table["state"])
    levels, level = _levels(1000 * table["cases"].to_numpy(float) / table["deaths"].to_numpy(float))
    bids = _with_implied(
        _Bids(np.arange(len(table)), level, equals(table, "chosen", "cases")),
        sample.respondent_numbers(table["respondent"]),
        state,
    )
    shape = (len(sample.states), len(levels))
    cell = state[bids.row] * len(levels) + bids.level
    asked, chose = (
        np.bincount(cell, values, math.prod(shape)).astype(float).reshape(shape)
        for values in (None, bids.chose_cases)
    )
    scores = _pair_scores(answers) if scores is None else scores
    severity = -scores.reindex(sample.states).to_numpy(dtype=float)
    share = chose.sum(axis=1) / asked.sum(axis=1)
    severity_span = _severity_span(severity, chose.sum(axis=1), asked.sum(axis=1))
    scope = _scope("All", bids, np.ones(len(cell), dtype=bool), len(levels))
    scope_by, scope_by_group = _scope_by_group(answers, by, bids, len(levels))

    fault = _fault(scope, asked.sum(axis=0), levels, severity_span)
    verdict = (
        f"The PHE answers cannot anchor the scale: {fault}. {ALTERNATIVE}"
        if fault
        else "The PHE answers respond to the bid and to severity enough to anchor the scale."
    )
    meaning = verdict.removesuffix(f" {ALTERNATIVE}")
    if scope and not fault:
        meaning = (
            f"Choosing to prevent cases rises by {scope.span:.2f} from the lowest bid to the "
            f"highest, and by {severity_span:.2f} from mild states to severe ones, which is enough "
            "to anchor the scale."
        )
    return PheSensitivity(
        "PHE sensitivity to scope and severity",
        "Spans of 0.12, 0.16 and 0.19 from lower to higher education, judged unusable (Europe).",
        meaning,
        concern=bool(fault),
        can_anchor=not fault,
        verdict=verdict,
        bids=figures(levels),
        states=[
            PheState(sample.states[n], asked[n].astype(int).tolist(), shares(chose[n], asked[n]))
            for n in np.lexsort((share, severity))
        ],
        scope=scope,
        scope_by=scope_by,
        scope_by_group=scope_by_group,
        severity_span=figure(severity_span),
        severity_spearman=spearman(severity, share),
    )


def _fault(scope: Scope | None, asked: Floats, levels: Floats, severity_span: float) -> str:
    if scope is None:
        return "they need at least two different bids"
    if min(asked[0], asked[-1]) < MIN_AT_BID:
        return "there are too few at the lowest or highest bid to tell whether the bid matters"
    needed = MIN_SCOPE * min(1, math.log(levels[-1] / levels[0]) / EUROPEAN_RANGE)
    change = (
        f"the share choosing to prevent cases changes by {scope.span:z.2f} from the lowest bid "
        "to the highest"
    )
    if scope.span < needed:
        return f"{change}, where a rise of {needed:.2f} is needed"
    if scope.span < 2 * scope.se:
        return f"{change}, which with so few answers may be chance"
    if math.isnan(severity_span):
        return "fewer than two of their states have different scores from paired comparisons"
    if severity_span < MIN_SEVERITY:
        return (
            f"the share choosing to prevent cases changes by {severity_span:z.2f} from mild states "
            f"to severe ones, where a rise of {MIN_SEVERITY:.2f} is needed"
        )
    return ""


def _levels(bids: Floats) -> tuple[Floats, Ints]:
    """The distinct bids, banded if there are many, and each row's place among them."""
    distinct, level = np.unique(bids, return_inverse=True)
    if len(distinct) <= MAX_BIDS:
        return distinct, level
    level = level * MAX_BIDS // len(distinct)
    return (np.bincount(level, bids) / np.bincount(level)).round(), level


def _with_implied(given: _Bids, person: Ints, state: Ints) -> _Bids:
    """Add what an iterative question implies about the bids that it skipped.

    Its later bids depend on its earlier answers, so raw shares by bid would compare unlike people.
    """
    if not len(person):
        return given
    _, first, question, size = np.unique(
        person * (state.max() + 1) + state,
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    if (size > 1).mean() < ITERATIVE_SHARE:
        return given
    cases, deaths = np.zeros((2, len(first), given.level.max() + 1), dtype=bool)
    cases[question[given.chose_cases], given.level[given.chose_cases]] = True
    deaths[question[~given.chose_cases], given.level[~given.chose_cases]] = True
    above = np.logical_or.accumulate(cases, axis=1)
    below = np.logical_or.accumulate(deaths[:, ::-1], axis=1)[:, ::-1]
    iterates = np.bincount(person, size[question] > 1)[person[first]] > 0
    skipped, level = np.nonzero((above ^ below) & ~cases & ~deaths & iterates[:, None])
    return _Bids(
        np.r_[given.row, first[skipped]],
        np.r_[given.level, level],
        np.r_[given.chose_cases, above[skipped, level]],
    )


def _scope(label: str, bids: _Bids, among: Mask, levels: int) -> Scope | None:
    ends = [bids.chose_cases[among & (bids.level == level)] for level in (0, levels - 1)]
    if levels < 2 or not all(map(len, ends)):
        return None
    low, high = (end.mean() for end in ends)
    se = math.sqrt(sum(end.var() / len(end) for end in ends))
    answers = sum(map(len, ends))
    return Scope(label, answers, figure(low), figure(high), figure(high - low), figure(se))


def _scope_by_group(
    answers: Answers, by: str | None, bids: _Bids, levels: int
) -> tuple[str, list[Scope]]:
    for column in filter(None, ("education", by) if levels > 1 else ()):
        try:
            groups = find_groups(answers, column, "phe")
        except InputError:  # no such column, or free text
            continue
        group = groups.codes["phe"][bids.row]
        scopes = [_scope(name, bids, group == n, levels) for n, name in enumerate(groups.names)]
        if any(scopes):
            return groups.column, [scope for scope in scopes if scope]
    return "", []


def _severity_span(severity: Floats, chose: Floats, asked: Floats) -> float:
    scored = int(np.isfinite(severity).sum())
    if scored < 2 or np.nanmin(severity) == np.nanmax(severity):
        return math.nan
    ranked, third = np.argsort(severity, kind="stable")[:scored], max(1, scored // 3)
    mild, severe = (
        chose[end].sum() / asked[end].sum() for end in (ranked[:third], ranked[-third:])
    )
    return float(severe - mild)


def _pair_scores(answers: Answers) -> pd.Series:
    # Imported here because the methods import this module.
    from estimation.methods import METHODS

    sample = Sample(answers, ("pairs",))
    try:
        fit = METHODS["scores"].fit(sample, Settings("scores"), Remarks(sample.states))
    except (TooFewAnswers, FitFailed):
        return pd.Series(dtype=float)
    return pd.Series(fit.columns["score"], sample.states)
