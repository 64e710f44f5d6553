"""Whether the levels of a condition come out in their intended order."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise, product

from estimation.answers.tables import StateInfo
from estimation.diagnostics.figures import figure
from estimation.diagnostics.results import Inversion, Ladders
from estimation.diagnostics.severities import CLEAR, Severities
from estimation.text import counted, listing

MAX_INVERSIONS = 30


def ladders(severities: Severities, states: Sequence[StateInfo]) -> Ladders | None:
    rungs: dict[str, dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for state in sorted(states, key=lambda state: state.key):
        on_ladder = state.series and not state.variant_of and state.key in severities.values
        if on_ladder and state.severity_rank is not None:
            rungs[state.series][state.severity_rank].append(state.key)
    steps = [
        (series, milder, worse)
        for series, ranks in rungs.items()
        for low, high in pairwise(sorted(ranks))
        for milder, worse in product(ranks[low], ranks[high])
    ]
    if not steps:
        return None
    wrong = [step for step in steps if severities.is_worse(*step[1:])]
    wrong.sort(key=lambda step: -severities.z(*step[1:]))
    inversions = [
        Inversion(
            series,
            milder,
            worse,
            figure(severities.values[milder]),
            figure(severities.values[worse]),
            severities.z(milder, worse) > CLEAR,
        )
        for series, milder, worse in wrong
    ]
    clear = [
        f"{step.milder} is judged worse than {step.worse}" for step in inversions if step.clear
    ]
    verdict = ", none of them clearly beyond chance" if wrong else ""
    if clear:
        verdict = f", {len(clear):,} beyond chance: {listing(clear)}"
    return Ladders(
        "Severity ladders",
        "",
        f"Of {counted(len(steps), 'step')} from a milder level to a worse one, {len(wrong):,} "
        f"came out in the wrong order{verdict}.",
        bool(clear),
        severities.quantity,
        len({series for series, _, _ in steps}),
        len(steps),
        len(wrong),
        inversions[:MAX_INVERSIONS],
    )
