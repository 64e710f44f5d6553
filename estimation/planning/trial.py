"""One simulated study, fielded in waves with a refit between them as a live one is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from random import Random

import numpy as np
import pandas as pd
from scipy.special import logit

from estimation.answers.tables import BIDS, DEATHS, Answers
from estimation.arrays import Floats, Ints
from estimation.pairs.adaptive import AdaptivePairs, gains_after
from estimation.planning.crowd import Crowd, Panel
from estimation.simulation import MARGIN, SCORE_PER_LOGIT

FIRST_WAVE, GROWTH = 100, 1.3


@dataclass(frozen=True)
class Run:
    """So many questions about these states, given as places in the true weights."""

    count: int
    states: tuple[int, ...]


@dataclass(frozen=True)
class Arm:
    """A version of a protocol."""

    share: float
    pairs: tuple[Run, ...]
    phe: tuple[Run, ...] = ()  # one bid each
    bids: tuple[int, ...] = BIDS


def run_trial(
    truth: pd.Series, arms: Sequence[Arm], crowd: Crowd, size: int, adaptive: bool, seed: int
) -> Answers:
    """`truth` holds weights by state. Respondents' names sort in their order of arrival."""
    trial = _Trial(truth, crowd, size, seed)
    shares = np.array([arm.share for arm in arms])
    given = trial.rng.choice(len(arms), size, p=shares / shares.sum())
    for wave in _waves(size) if adaptive else [np.arange(size)]:
        gains = trial.gains() if wave[0] else None
        for number, arm in enumerate(arms):
            for run in arm.pairs:
                trial.ask_pairs(wave[given[wave] == number], run, gains)
    phe = [
        trial.ask_phe(np.flatnonzero(given == number), run, arm.bids)
        for number, arm in enumerate(arms)
        for run in arm.phe
    ]
    tables = {"pairs": trial.pairs_table()}
    return Answers(tables | ({"phe": pd.concat(phe, ignore_index=True)} if phe else {}))


def first_respondents(answers: Answers, size: int) -> Answers:
    """The trial as it stood after so many."""
    tables = answers.tables.items()
    return Answers({kind: rows[rows["respondent"].cat.codes < size] for kind, rows in tables})


def true_scores(truth: pd.Series) -> Floats:
    logits = logit(truth.to_numpy().clip(MARGIN, 1 - MARGIN))
    return np.asarray(SCORE_PER_LOGIT * (logits - logits.mean()))


def _waves(size: int) -> Iterator[Ints]:
    start = 0
    while start < size:
        end = min(size, max(start + FIRST_WAVE, int(start * GROWTH)))
        yield np.arange(start, end)
        start = end


class _Trial:
    def __init__(self, truth: pd.Series, crowd: Crowd, size: int, seed: int) -> None:
        self.truth, self.rng, self.dealer = truth, np.random.default_rng(seed), Random(seed)
        self.panel = Panel(crowd, true_scores(truth), size, self.rng)
        self.names = pd.Index([f"r{number:07}" for number in range(size)])
        self.answered = np.empty((4, 0), np.intp)  # person, a, b, whether a was chosen
        self.exposure: dict[tuple[int, ...], list[int]] = {}

    def gains(self) -> Floats:
        _, a, b, chose_a = self.answered
        return gains_after(a, b, chose_a.astype(bool), len(self.truth))

    def ask_pairs(self, people: Ints, run: Run, gains: Floats | None) -> None:
        states = np.array(run.states)
        exposure = self.exposure.setdefault(run.states, [0] * len(states))
        if gains is None:
            person = people.repeat(run.count)
            a, b = self._in_turn(len(states), 2 * len(person)).reshape(-1, 2).T
            exposure[:] = (exposure + np.bincount(np.r_[a, b], minlength=len(states))).tolist()
        else:
            drawer, drawn = AdaptivePairs(gains[np.ix_(states, states)], run.states), []
            for one in people.tolist():
                for first, second, _ in drawer.draw(run.count, exposure, set(), self.dealer):
                    drawn.append((one, first, second))
                    exposure[first] += 1
                    exposure[second] += 1
            person, a, b = np.array(drawn, np.intp).reshape(-1, 3).T
        chose_a = self.panel.finds_healthier(person, states[a], states[b])
        self.answered = np.c_[self.answered, [person, states[a], states[b], chose_a]]

    def ask_phe(self, people: Ints, run: Run, bids: tuple[int, ...]) -> pd.DataFrame:
        order = self.rng.random((len(people), len(run.states))).argsort(axis=1)[:, : run.count]
        person, state = people.repeat(order.shape[1]), np.array(run.states)[order.ravel()]
        cases = self.rng.choice(bids, len(person))
        logits = logit(self.truth.to_numpy().clip(MARGIN, 1 - MARGIN))[state]
        return pd.DataFrame(
            {
                "respondent": pd.Categorical.from_codes(person, self.names),
                "state": pd.Categorical.from_codes(state, self.truth.index),
                "cases": cases,
                "chosen": np.where(
                    self.panel.prevents_cases(person, logits, cases), "cases", "deaths"
                ),
                "deaths": DEATHS,
            }
        )

    def pairs_table(self) -> pd.DataFrame:
        person, a, b, chose_a = self.answered
        return pd.DataFrame(
            {
                "respondent": pd.Categorical.from_codes(person, self.names),
                "state_a": pd.Categorical.from_codes(a, self.truth.index),
                "state_b": pd.Categorical.from_codes(b, self.truth.index),
                "healthier": pd.Categorical.from_codes(chose_a, ["b", "a"]),
                "framing": pd.Categorical.from_codes(np.zeros_like(a), [""]),
                "retest": False,
            }
        )

    def _in_turn(self, states: int, count: int) -> Ints:
        """As least-allocated drawing does: every state once before any comes again."""
        even = states - states % 2  # so that no pair straddles two rounds, and meets itself
        rounds = self.rng.random((count // even + 1, states)).argsort(axis=1)[:, :even]
        return rounds.ravel()[:count]
