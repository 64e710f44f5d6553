import numpy as np
import pandas as pd
import pytest

from estimation import bootstrap
from estimation.answers.tables import Answers
from estimation.estimate import estimate
from estimation.sample import Sample
from estimation.settings import Settings
from tests.estimation.studies import (
    TEN_WEIGHTS,
    answers_of,
    by_state,
    random_pairs,
    reference_of,
    warned,
    wins,
)

LOESS = Settings("loess", reference_of(TEN_WEIGHTS), draws=30)


def written_out(pairs, seed, replicate):
    """A replicate as ordinary answers, with each respondent's rows repeated as often as drawn."""
    labels = sorted(set(pairs["respondent"]))
    counts = pd.Series(bootstrap.resample(len(labels), seed, replicate), index=labels)
    return answers_of(pairs.loc[pairs.index.repeat(counts[pairs["respondent"]].astype(int))])


@pytest.mark.parametrize("respondents", [8, 400])
@pytest.mark.parametrize(("method", "column"), [("scores", "score"), ("loess", "weight")])
def test_a_draw_is_the_whole_method_rerun_on_resampled_respondents(method, column, respondents):
    pairs = random_pairs(respondents=respondents, each=20)
    draws = estimate(answers_of(pairs), Settings(method, LOESS.reference, draws=6, seed=5)).draws
    for replicate in range(6):
        rerun = estimate(written_out(pairs, 5, replicate), Settings(method, LOESS.reference, 0))
        np.testing.assert_allclose(draws[f"draw_{replicate}"], rerun.weights[column], atol=2e-4)


def test_intervals_are_percentiles_of_the_draws():
    result = estimate(answers_of(random_pairs()), Settings("loess", LOESS.reference, draws=41))
    ranked = np.sort(result.draws.to_numpy(), axis=1)
    np.testing.assert_allclose(result.weights["lower"], ranked[:, 1])
    np.testing.assert_allclose(result.weights["upper"], ranked[:, 39])


def test_the_draws_spread_as_the_clustered_errors_say_even_when_people_repeat_themselves():
    pairs = random_pairs(respondents=300)
    once = estimate(answers_of(pairs), Settings("scores", draws=0)).weights
    repeated = estimate(answers_of(*[pairs] * 4), Settings("scores", draws=400))
    np.testing.assert_allclose(repeated.weights["se"], once["se"])
    np.testing.assert_allclose(repeated.draws.std(axis=1), once["se"], rtol=0.15)


def test_scores_have_intervals_of_their_own_and_no_weights():
    table = estimate(answers_of(random_pairs()), Settings("scores", draws=50)).weights
    assert " ".join(table) == (
        "state weight lower upper score se answers note score_lower score_upper"
    )
    assert table[["weight", "lower", "upper"]].isna().all(axis=None)
    assert table["note"].str.contains("no weight").all()
    assert table["score"].between(table["score_lower"], table["score_upper"]).all()


def test_failed_replicates_are_counted_reported_and_left_out():
    # Respondent 0 alone compares s2, the only anchor besides s0.
    common = [(n, *order) for n in range(40) for order in (("s0", "s1"), ("s1", "s0"))]
    pairs = wins(*common, (0, "s1", "s2"), (0, "s1", "s2"), (0, "s2", "s1"))
    settings = Settings("loess", reference_of({"s0": 0.1, "s2": 0.5}), draws=60)
    result = estimate(answers_of(pairs), settings)
    missed = sum(bootstrap.resample(40, settings.seed, number)[0] == 0 for number in range(60))
    assert result.diagnostics["intervals"].failed == missed > 0
    assert result.draws.shape == (3, 60 - missed)
    assert warned(result, f"{missed} of 60 bootstrap replicates")


def test_a_state_missing_from_a_replicate_does_not_shift_the_others():
    rare = wins((0, "s9", "rare"), (1, "s9", "rare"))
    result = estimate(answers_of(random_pairs(), rare), Settings("scores", draws=200))
    absent = result.draws.loc["rare"].isna()
    assert 5 < absent.sum() < 60
    others = by_state(result).drop("rare")
    assert result.draws.loc[:, absent].mean(axis=None) == pytest.approx(others["score"].mean())
    assert "may be too narrow" in by_state(result)["note"]["rare"]


def test_a_respondent_has_one_number_in_every_kind_of_answer():
    phe = pd.DataFrame({"respondent": ["z", "b"], "state": "s0"})
    answers = Answers({"pairs": wins(("b", "s0", "s1"), ("a", "s1", "s0")), "phe": phe})
    sample = Sample(answers, ["pairs", "phe"])
    assert list(sample.respondent_numbers(answers.table("pairs")["respondent"])) == [1, 0]
    assert list(sample.respondent_numbers(phe["respondent"])) == [2, 1]


def shuffled(pairs):
    return pairs.sample(frac=1, random_state=3)


def sides_swapped(pairs):
    swapped = pairs.rename(columns={"state_a": "state_b", "state_b": "state_a"})
    return swapped.assign(healthier=pairs["healthier"].map({"a": "b", "b": "a"}))


def categorical(pairs):
    return pairs.assign(
        **{
            name: pd.Categorical(pairs[name], [*sorted(set(pairs[name]), reverse=True), "unused"])
            for name in ("respondent", "state_a", "state_b", "healthier")
        }
    )


@pytest.mark.parametrize("change", [shuffled, sides_swapped, categorical])
def test_the_form_of_the_table_changes_no_digit(change):
    pairs = random_pairs()
    expected, found = (estimate(answers_of(t), LOESS).as_json() for t in (pairs, change(pairs)))
    for about_order in ("position", "respondents"):
        del expected["diagnostics"][about_order], found["diagnostics"][about_order]
    assert found == expected


def test_the_seed_decides_the_draws_and_the_number_of_cores_does_not(monkeypatch):
    def draws(cores, seed):
        monkeypatch.setattr(bootstrap, "_cores", lambda: cores)
        return estimate(answers_of(random_pairs()), Settings("scores", None, 45, seed)).draws

    assert draws(1, seed=7).equals(draws(4, seed=7))
    assert not draws(1, seed=7).equals(draws(1, seed=8))


def test_progress_rises_to_one():
    shares = []
    estimate(answers_of(random_pairs()), LOESS, shares.append)
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] == 1
