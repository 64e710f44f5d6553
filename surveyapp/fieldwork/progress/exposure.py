"""How often each state has been dealt, read from the ledgers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_low

from surveyapp.fieldwork.models import Ledger
from surveyapp.fieldwork.questions.pair import Pair
from surveyapp.fieldwork.questions.rating import Rating
from surveyapp.studies.models import Sample, Study
from surveyapp.studies.pool import Pool, PoolState
from surveyapp.studies.protocol import Block

TITLES = {
    "pair/chronic": "Pairs, chronic",
    "pair/temporary": "Pairs, temporary",
    "phe": "Population health equivalence",
    "eq5d": "EQ-5D",
    "vas": "Visual analogue scale",
    "tto": "Time trade-off",
    "sg": "Standard gamble",
}


@dataclass(frozen=True)
class Exposure:
    title: str
    counts: dict[int, int]  # by id, for every state that such a question can show

    @property
    def least(self) -> int:
        return min(self.counts.values())

    @property
    def median(self) -> int:
        return median_low(self.counts.values())

    @property
    def most(self) -> int:
        return max(self.counts.values())


def exposures(study: Study, samples: Sequence[Sample], source: str) -> list[Exposure]:
    """One for each kind of question that spreads its states evenly."""
    ledgers = Ledger.objects.filter(sample__in=samples, source=source)
    tallies = list(ledgers.values_list("counts", flat=True))
    pool = study.pool()
    eligible: dict[str, set[int]] = {}
    for version in study.protocol.versions:
        for block in version.blocks:
            group, states = _draws_from(block, pool)
            if states:
                eligible.setdefault(group, set()).update(state.id for state in states)
    found = []
    for group, ids in eligible.items():
        dealt: Counter[str] = Counter()
        for tally in tallies:
            dealt.update(tally.get(group, {}))
        found.append(Exposure(TITLES.get(group, group), {pk: dealt[str(pk)] for pk in ids}))
    return found


def _draws_from(block: Block, pool: Pool) -> tuple[str, list[PoolState]]:
    if isinstance(block, Pair):
        return f"pair/{block.framing}", block.eligible(pool)
    if isinstance(block, Rating):
        return block.type, pool.framed("chronic")
    return block.type, {"phe": pool.phe, "eq5d": pool.ordinary}.get(block.type, [])
