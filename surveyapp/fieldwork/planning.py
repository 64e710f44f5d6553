"""A protocol and its states, as the simulation that sizes a study takes them. Uses no database."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from estimation.answers.tables import BIDS, StateInfo
from estimation.errors import InputError
from estimation.methods import METHODS
from estimation.planning.sizing import Plan, size_study
from estimation.planning.trial import Arm, Run
from estimation.settings import Progress
from surveyapp.fieldwork.questions.pair import Pair
from surveyapp.fieldwork.questions.phe import Phe
from surveyapp.fieldwork.simulator import assumed_weights
from surveyapp.studies.endpoints import ENDPOINTS
from surveyapp.studies.models import Study
from surveyapp.studies.pool import Pool, PoolState
from surveyapp.studies.protocol import Protocol, Version
from surveyapp.studies.states import choose_phe_keys


def plan_study(
    protocol: Protocol,
    states: Sequence[StateInfo],
    careless: float,
    target_width: float,
    seed: int = 1,
    progress: Progress | None = None,
) -> Plan:
    method = METHODS[protocol.analysis.methods[0]]
    if "pairs" not in method.kinds or method.name == "scores":
        raise InputError(
            f"A plan needs a main method that turns pairs into weights, and {method.name} does not."
        )
    study = Study(protocol_data=protocol.model_dump(mode="json"))
    lacking = sorted(protocol.needs() - {state.key for state in states})
    states = [*states, *(ENDPOINTS[key] for key in lacking)]
    weights, notes = assumed_weights(study, states)
    phe = choose_phe_keys(study, states)
    pool = Pool(
        tuple(PoolState(n, s.key, n, s.framings, s.key in phe) for n, s in enumerate(states))
    )
    arms = [_arm(version, pool) for version in protocol.versions]
    for kind in method.kinds:
        if not any(getattr(arm, kind) for arm in arms):
            raise InputError(f"Method {method.name} needs {kind}, and no version asks for them.")
    blocks = [block for version in protocol.versions for block in version.blocks]
    if "phe" in method.kinds and any(isinstance(b, Phe) and b.iterative for b in blocks):
        notes.append("Iterative PHE questions are simulated as single bids, which tell less.")
    plan = size_study(pd.Series(weights), arms, method.name, careless, target_width, seed, progress)
    return replace(plan, notes=[*plan.notes, *notes])


def _arm(version: Version, pool: Pool) -> Arm:
    pairs, phe, bids = [], [], list(BIDS)
    for block in version.blocks:
        if isinstance(block, Pair | Phe) and (problems := block.problems(pool)):
            raise InputError(f"Version {version.name}: {problems[0]}")
        if isinstance(block, Pair):
            places = tuple(state.id for state in block.eligible(pool))
            pairs.append(Run(min(block.count, len(places) * (len(places) - 1) // 2), places))
        elif isinstance(block, Phe):
            phe.append(Run(block.count, tuple(state.id for state in pool.phe)))
            bids = block.bids
    return Arm(version.share, tuple(pairs), tuple(phe), tuple(bids))
