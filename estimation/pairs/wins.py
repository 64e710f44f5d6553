"""Paired answers as a graph of who beat whom, which is all that the probit depends on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from estimation.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class WinGraph:
    """An edge for each (winner, loser) that occurs, sorted by winner. Counts are kept apart."""

    size: int
    winner: Ints
    loser: Ints

    @cached_property
    def incidence(self) -> sparse.csr_array:
        """States by edges: +1 for the winner and -1 for the loser."""
        edges = np.arange(len(self.winner), dtype=np.int32)
        states = np.r_[self.winner, self.loser].astype(np.int32)
        return sparse.csr_array(
            (np.repeat([1.0, -1.0], len(edges)), (states, np.tile(edges, 2))),
            shape=(self.size, len(edges)),
        )

    def margins(self, scores: np.ndarray, offset: int = 0) -> np.ndarray:
        """How far each edge's winner is above its loser, plus `offset`."""
        margins = (scores + offset).repeat(self._edges_won)
        margins -= scores.take(self.loser)
        return margins

    def net(self, values: Floats) -> Floats:
        """`incidence @ values`, in a fraction of the time because a state's wins lie together."""
        net = -np.bincount(self.loser, values, self.size).astype(np.float64)
        winners = self._edges_won > 0
        net[winners] += np.add.reduceat(values, self._first_edges[:-1][winners])
        return net

    def totals(self, values: Floats) -> Floats:
        """For each state, the sum over the edges that touch it."""
        won = np.bincount(self.winner, values, self.size)
        return np.asarray(won + np.bincount(self.loser, values, self.size), dtype=np.float64)

    def laplacian(self, values: Floats) -> Floats:
        matrix = np.zeros((self.size, self.size))
        matrix[self.winner, self.loser] = -values
        matrix = matrix + matrix.T
        np.fill_diagonal(matrix, -matrix.sum(axis=1))
        return matrix

    def is_strong(self, wins: Floats) -> bool:
        """Whether a chain of wins leads from each state to every other: a maximum then exists."""
        return not self._groups(wins, "strong").any()

    def largest_group(self, wins: Floats, connection: str) -> Mask:
        """The largest "weak" group (linked by comparisons) or "strong" one (by wins both ways).

        Between groups of one size, the one with more answers is taken, then the first.
        """
        groups = self._groups(wins, connection)
        sizes, answers = np.bincount(groups), np.bincount(groups, self.totals(wins))
        return groups == groups[np.lexsort((-answers[groups], -sizes[groups]))[0]]

    def within(self, states: Mask, wins: Floats) -> tuple["WinGraph", Mask]:
        """The graph of these states alone, renumbered, and which edges it keeps."""
        kept = states[self.winner] & states[self.loser] & (wins > 0)
        number = np.cumsum(states) - 1
        graph = WinGraph(int(states.sum()), number[self.winner[kept]], number[self.loser[kept]])
        return graph, kept

    def _groups(self, wins: Floats, connection: str) -> Ints:
        live = np.flatnonzero(wins > 0)
        starts = np.searchsorted(live, self._first_edges)
        links = sparse.csr_array((wins[live], self.loser[live], starts), (self.size, self.size))
        return connected_components(links, connection=connection)[1]

    @cached_property
    def _first_edges(self) -> Ints:
        return np.searchsorted(self.winner, np.arange(self.size + 1))

    @cached_property
    def _edges_won(self) -> Ints:
        return np.diff(self._first_edges)


def count_wins(
    respondent: Ints, winner: Ints, loser: Ints, respondents: int, states: int
) -> tuple[WinGraph, sparse.csr_array]:
    """The graph, and how often each respondent (column) gave each edge (row)."""
    edges, edge = np.unique(winner * states + loser, return_inverse=True)
    tally = sparse.csr_array(
        (np.ones(len(edge)), (edge.astype(np.int32), respondent.astype(np.int32))),
        shape=(len(edges), respondents),
    )
    return WinGraph(states, edges // states, edges % states), tally
