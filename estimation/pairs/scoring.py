"""Scores for a sample's states, with thin data checked for before the probit is fitted."""

from dataclasses import dataclass

import numpy as np

from estimation.arrays import Floats, Ints, Mask
from estimation.bootstrap import Refit
from estimation.errors import TooFewAnswers
from estimation.method import Fit
from estimation.pairs.probit import WEAK_PENALTY, clustered_errors, maximise
from estimation.pairs.replicates import Replicator
from estimation.pairs.wins import WinGraph, count_wins
from estimation.remarks import Remarks
from estimation.robust.attention import review_attention
from estimation.robust.pairs import PairMixture
from estimation.sample import Sample


@dataclass(frozen=True)
class PairsSummary:
    answers: int  # those fitted
    respondents: int
    states: int
    retests_left_out: int
    unconnected_left_out: int
    penalised: bool


def fit_scores(sample: Sample, remarks: Remarks, robust: bool = False) -> Fit:
    respondent, winner, loser = _choices(sample)
    size = len(sample.states)
    graph, tally = count_wins(respondent, winner, loser, len(sample.respondents), size)
    wins = tally.sum(axis=1)
    connected = graph.largest_group(wins, "weak")
    _remark_on_unconnected(graph.totals(wins) > 0, connected, remarks)

    graph, kept = graph.within(connected, wins)
    tally, wins = tally[kept], wins[kept]
    strong = graph.largest_group(wins, "strong")
    penalty = 0 if strong.all() else WEAK_PENALTY
    if penalty:
        _remark_on_penalty(graph, strong, connected, remarks)

    def spread(values: Floats | Mask, missing: float = np.nan) -> Floats:
        everywhere = np.full(size, missing)
        everywhere[connected] = values
        return everywhere

    scores = maximise(graph, wins, penalty)
    refit: Refit
    if robust:
        mixture = PairMixture(graph, tally, scores)
        found = {"attention": review_attention(mixture, scores, remarks)}
        scores, errors, refit = mixture.scores, mixture.errors, mixture.replicate
        attentive = mixture.attentive
        believed = tally @ np.nan_to_num(attentive)
        fewer = np.minimum(
            *(np.bincount(s, believed, graph.size) for s in (graph.winner, graph.loser))
        )
        remarks.note(
            spread(strong & (fewer < 0.5), 0).astype(bool),
            "Attentive people all but agree on it, so its estimate depends on a weak penalty.",
        )
    else:
        refit = Replicator(graph, tally, penalty, scores).scores
        errors, attentive, found = clustered_errors(graph, tally, penalty, scores), None, {}
    respondents = np.diff((abs(graph.incidence) @ tally).indptr)
    errors = np.where(respondents > 1, errors, np.nan)
    summary = PairsSummary(
        answers=int(wins.sum()),
        respondents=int(np.count_nonzero(tally.sum(axis=0))),
        states=graph.size,
        retests_left_out=int(sample.answers.table("pairs")["retest"].sum()),
        unconnected_left_out=len(winner) - int(wins.sum()),
        penalised=bool(penalty),
    )
    return Fit(
        columns={"score": spread(scores), "se": spread(errors)},
        answers=spread(graph.totals(wins), 0).astype(np.intp),
        respondents=spread(respondents, 0).astype(np.intp),
        refit=lambda counts: spread(refit(counts)),
        quantity="score",
        diagnostics={"pairs": summary, **found},
        attentive=attentive,
    )


def _choices(sample: Sample) -> tuple[Ints, Ints, Ints]:
    """The respondent, winner and loser of each answer that counts."""
    pairs = sample.answers.table("pairs")
    a, b = sample.state_numbers(pairs["state_a"]), sample.state_numbers(pairs["state_b"])
    counts = ~pairs["retest"].to_numpy(dtype=bool) & (a != b)
    if not counts.any():
        raise TooFewAnswers("Too few answers: retests aside, no two states have been compared.")
    a_won = (pairs["healthier"] == "a").to_numpy(dtype=bool)
    respondent = sample.respondent_numbers(pairs["respondent"])
    return respondent[counts], np.where(a_won, a, b)[counts], np.where(a_won, b, a)[counts]


def _remark_on_unconnected(compared: Mask, connected: Mask, remarks: Remarks) -> None:
    remarks.note(~compared, "No estimate: no answers compare it with another state.")
    remarks.warn("These states have no answers, and so no estimate", ~compared)
    apart = compared & ~connected
    remarks.note(apart, "No estimate: not connected to the largest group of compared states.")
    remarks.warn(
        "No chain of comparisons connects these states to the largest group, so they have no "
        "estimate",
        apart,
    )


def _remark_on_penalty(graph: WinGraph, strong: Mask, connected: Mask, remarks: Remarks) -> None:
    never_won, never_lost, concerned = np.zeros((3, len(connected)), dtype=bool)
    never_won[connected] = np.bincount(graph.winner, minlength=graph.size) == 0
    never_lost[connected] = np.bincount(graph.loser, minlength=graph.size) == 0
    # Without a group that holds most states, no part of the scale stands free of the penalty.
    concerned[connected] = ~strong if 2 * strong.sum() > graph.size else True
    for which, cause in (
        (never_lost, "Always judged healthier"),
        (never_won, "Never judged healthier"),
        (concerned & ~never_won & ~never_lost, "In a group that always won or lost against others"),
    ):
        remarks.note(which, f"{cause}, so its estimate and interval depend on a weak penalty.")
    remarks.warn(
        "Some states or groups never lost or never won, so a weak penalty keeps the scores "
        "finite. It decides the estimates of",
        concerned,
    )
