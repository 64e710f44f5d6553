"""Whether rewording a description changes how its state is valued."""

from collections.abc import Sequence

from estimation.answers.tables import StateInfo
from estimation.diagnostics.figures import figure
from estimation.diagnostics.results import Rewording, Variants
from estimation.diagnostics.severities import CLEAR, Severities
from estimation.text import counted, listing


def variants(severities: Severities, states: Sequence[StateInfo]) -> Variants | None:
    values = severities.values
    rewordings = [
        Rewording(
            state.variant_of,
            state.key,
            figure(values[state.variant_of]),
            figure(values[state.key]),
            abs(severities.z(state.key, state.variant_of)) > CLEAR,
        )
        for state in sorted(states, key=lambda state: state.key)
        if state.key in values and state.variant_of in values
    ]
    if not rewordings:
        return None
    moved = [rewording.variant for rewording in rewordings if rewording.clear]
    named = f", so wording matters for {listing(moved)}" if moved else ""
    return Variants(
        "Original against reworded descriptions",
        "Complete hearing loss went from 0.033 (GBD 2010) to 0.215 (GBD 2013) when reworded.",
        f"Of {counted(len(rewordings), 'reworded description')}, {len(moved):,} moved the "
        f"{severities.quantity} beyond chance{named}.",
        bool(moved),
        severities.quantity,
        rewordings,
    )
