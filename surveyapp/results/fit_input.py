"""A small record of what a fit read. Fits are many, so none keeps a copy of the answers."""

import hashlib
import json
import zlib
from collections.abc import Sequence

import numpy as np
import pandas as pd

from estimation.answers.tables import COLUMNS, Answers
from estimation.groups import find_groups
from estimation.methods import METHODS
from estimation.settings import Settings


def pack_ids(parts: Sequence[np.ndarray]) -> bytes:
    """The gaps between the sorted ids, as little-endian 64-bit integers, deflated."""
    ids = np.sort(np.concatenate([*parts, np.empty(0, np.int64)]))
    return zlib.compress(np.diff(ids, prepend=0).astype("<i8").tobytes())


def unpack_ids(packed: bytes) -> np.ndarray:
    return np.frombuffer(zlib.decompress(packed), "<i8").cumsum()


def input_digest(answers: Answers, settings: Settings) -> str:
    """Of all that the weights depend on, beyond the settings that a fit records."""
    states = [(s.key, s.reference_weight, s.profile, s.variant_of) for s in answers.states]
    digest = hashlib.sha256(json.dumps(states).encode())
    for kind, table in sorted(answers.tables.items()):
        rows = pd.util.hash_pandas_object(table[list(COLUMNS[kind])], index=False)
        digest.update(rows.to_numpy().tobytes())
    if settings.by:
        groups = find_groups(answers, settings.by, METHODS[settings.method].kinds[0])
        digest.update(json.dumps(groups.names).encode())
        for _, codes in sorted(groups.codes.items()):
            digest.update(codes.astype("<i8").tobytes())
    return digest.hexdigest()
