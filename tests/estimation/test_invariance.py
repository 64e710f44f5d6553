"""How the same answers are written down changes no estimate, and no interval."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from benchmarks.simulator import simulate_pairs, simulate_phe
from estimation.answers.files import read_answers, read_reference
from estimation.estimate import estimate
from estimation.settings import Settings
from tests.estimation.studies import TEN_WEIGHTS, by_state

TRUTH = pd.Series(TEN_WEIGHTS, name="weight").rename_axis("state")
REFERENCE = TRUTH.drop("s4")
ESTIMATED = {
    "scores": ["score", "se", "score_lower", "score_upper"],
    "loess": ["score", "se", "weight", "lower", "upper"],
    "phe": ["score", "se", "weight", "lower", "upper"],
}

pytestmark = pytest.mark.parametrize("method", ESTIMATED)
# Shrinking would only find another seed.
quick = settings(
    max_examples=4, derandomize=True, database=None, deadline=None, phases=[Phase.generate]
)
seeds = st.integers(0, 2**32 - 1)
awkward_keys = st.lists(
    st.sampled_from(["NA", "007", "7", "51.10", "51.1", "true", 'x, "y"', "é;ü", "失明"])
    | st.text("cdxyz019", min_size=1, max_size=6),
    min_size=len(TRUTH),
    max_size=len(TRUTH),
    unique=True,
)


def simulated(method, rng):
    """Tables by kind. In about half of the studies one state never loses, which needs a penalty."""
    pairs = simulate_pairs(TRUTH, respondents=60, answers=700, rng=rng).astype(str)
    if rng.random() < 0.5:
        pairs.loc[pairs["state_a"] == "s0", "healthier"] = "a"
        pairs.loc[pairs["state_b"] == "s0", "healthier"] = "b"
    tables = {"pairs": pairs.assign(retest=rng.random(len(pairs)) < 0.05)}
    if method == "phe":
        tables["phe"] = simulate_phe(TRUTH.iloc[4:], respondents=90, each=4, rng=rng).astype(str)
    return tables


def estimated(method, tables, reference=REFERENCE):
    with TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.csv") for number in range(len(tables))]
        for table, path in zip(tables, paths, strict=True):
            table.to_csv(path, index=False)
        reference.to_csv(Path(folder, "reference.csv"))
        known = read_reference(Path(folder, "reference.csv")) if method == "loess" else None
        result = estimate(read_answers(paths), Settings(method, known, draws=10))
    values = by_state(result)[[*ESTIMATED[method], "answers"]].join(result.draws)
    assert values.shape[0] == len(TRUTH)
    assert values.notna().all(axis=None)
    return values


def assert_same(first, second, tolerance=1e-9):
    pd.testing.assert_frame_equal(first, second, check_like=True, rtol=0, atol=tolerance)


@quick
@given(seed=seeds, share=st.sampled_from([0.5, 1]))
def test_swapping_sides_changes_nothing(method, seed, share):
    rng = np.random.default_rng(seed)
    tables = simulated(method, rng)
    pairs = tables["pairs"]
    mirrored = pairs.assign(
        state_a=pairs["state_b"],
        state_b=pairs["state_a"],
        healthier=pairs["healthier"].map({"a": "b", "b": "a"}),
    )
    swapped, chosen = pairs.copy(), rng.random(len(pairs)) < share
    swapped.loc[chosen] = mirrored.loc[chosen]
    assert_same(
        estimated(method, tables.values()),
        estimated(method, (tables | {"pairs": swapped}).values()),
    )


@quick
@given(seed=seeds, keys=awkward_keys)
def test_renaming_states_changes_nothing(method, seed, keys):
    tables = simulated(method, np.random.default_rng(seed)).values()
    names = dict(zip(TRUTH.index, keys, strict=True))
    renamed = [
        table.assign(**{column: table[column].map(names) for column in table.filter(like="state")})
        for table in tables
    ]
    # Sums run in the order of the keys, so rounding differs.
    assert_same(
        estimated(method, tables).rename(index=names),
        estimated(method, renamed, REFERENCE.rename(index=names)),
        tolerance=1e-7,
    )


@quick
@given(seed=seeds)
def test_shuffling_rows_changes_nothing(method, seed):
    rng = np.random.default_rng(seed)
    tables = simulated(method, rng).values()
    shuffled = [table.sample(frac=1, random_state=rng) for table in tables]
    assert_same(
        estimated(method, tables),
        estimated(method, shuffled, REFERENCE.sample(frac=1, random_state=rng)),
    )


@quick
@given(seed=seeds, files=st.integers(2, 4))
def test_splitting_a_file_changes_nothing_even_through_a_respondent(method, seed, files):
    rng = np.random.default_rng(seed)
    tables = simulated(method, rng).values()
    parts = [
        part for table in tables for _, part in table.groupby(rng.integers(files, size=len(table)))
    ]
    rng.shuffle(parts)
    assert_same(estimated(method, tables), estimated(method, parts))
