"""Robust fits against likelihoods written afresh and maximised by SciPy, and planted faults."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import expit, logit, softmax
from scipy.stats import norm

from estimation.answers.files import read_answers
from estimation.answers.tables import Answers
from estimation.cli import main
from estimation.errors import InputError
from estimation.estimate import estimate
from estimation.pairs.scoring import fit_scores
from estimation.planning.crowd import RANDOM, Crowd, Panel
from estimation.planning.trial import Arm, Run, run_trial, true_scores
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings

TRUTH = pd.Series(expit(np.linspace(-5, 1, 12)), [f"s{n:02}" for n in range(12)])
EVERY = tuple(range(12))
EUROPE = Crowd(phe_random=0.45, phe_always_deaths=0.15)


def trial(crowd, size, pairs=15, phe=0, seed=1):
    arm = Arm(1, (Run(pairs, EVERY),), (Run(phe, EVERY),) if phe else ())
    return run_trial(TRUTH, [arm], crowd, size, False, seed)


def robust(answers, method="scores", draws=0):
    return estimate(answers, Settings(method, draws=draws, robust=True))


def test_scores_and_share_maximise_the_documented_likelihood():
    answers = trial(Crowd(0.25, 1.2, 0.4), 150)
    pairs = answers.table("pairs")
    a, b = (pairs[side].cat.codes.to_numpy().reshape(150, 15) for side in ("state_a", "state_b"))
    sign = np.where(pairs["healthier"] == "a", 1, -1).reshape(150, 15)

    def loss(point):
        scores, (share, spread) = point[:12], expit(point[12:])
        person = share * 0.5**15
        for node, mass in zip((-(3**0.5), 0, 3**0.5), (1 / 6, 2 / 3, 1 / 6), strict=True):
            margins = np.exp(node * 0.7 * spread) * sign * (scores[a] - scores[b])
            person = person + (1 - share) * mass * norm.cdf(margins).prod(axis=1)
        prior = np.log(share**0.5 * (1 - share) ** 2 * spread * (1 - spread)) - scores @ scores / 50
        return -np.log(person).sum() - prior

    best = minimize(loss, np.r_[true_scores(TRUTH), -1, 0], jac="3-point").x
    result = robust(answers)
    assert result.weights["score"].to_numpy() == pytest.approx(best[:12], abs=1e-3)
    assert result.diagnostics["attention"].inattentive == pytest.approx(expit(best[12]), abs=1e-4)


def test_random_clickers_are_found_and_no_longer_flatten_the_scale():
    crowd = Crowd(0.25, 1)
    answers = trial(crowd, 2000)
    result, plain = robust(answers, draws=200), estimate(answers, Settings("scores", draws=0))
    found = result.diagnostics["attention"]
    clickers = Panel(crowd, true_scores(TRUTH), 2000, np.random.default_rng(1)).kinds == RANDOM
    assert found.lower < clickers.mean() < found.upper < found.lower + 0.06
    assert ((result.attentive < 0.5) == clickers).mean() > 0.95
    assert result.weights["score"].to_numpy() == pytest.approx(true_scores(TRUTH), abs=0.15)
    assert plain.weights["score"].max() < 0.6 * true_scores(TRUTH).max()
    assert result.draws.std(axis=1).to_numpy() == pytest.approx(result.weights["se"], rel=0.2)


def test_a_clean_panel_is_left_nearly_alone():
    answers = trial(Crowd(0, 0.85), 1000)
    result, plain = robust(answers), estimate(answers, Settings("scores", draws=0))
    assert result.diagnostics["attention"].inattentive < 0.01
    assert result.weights["score"].to_numpy() == pytest.approx(plain.weights["score"], abs=0.04)
    assert not [text for text in result.warnings if "robust" in text]


def test_a_quick_replicate_equals_a_fresh_fit_of_the_resampled_people():
    answers = trial(Crowd(), 400)
    sample, pairs = Sample(answers, ("pairs",)), answers.table("pairs")
    drawn = np.random.default_rng(2).integers(400, size=400)
    rows = (15 * drawn[:, None] + np.arange(15)).ravel()
    copies = pairs.iloc[rows].assign(respondent=np.arange(400).repeat(15).astype(str))
    fresh = robust(Answers({"pairs": copies})).weights
    quick = fit_scores(sample, Remarks(sample.states), True).refit(
        np.bincount(drawn, minlength=400)
    )
    assert (abs(quick - fresh["score"]) < 0.1 * fresh["se"]).all()


def test_the_phe_line_maximises_the_likelihood_of_three_kinds():
    answers = trial(EUROPE, 1500, phe=3)
    result, phe = robust(answers, "phe"), answers.table("phe")
    score = result.weights["score"].to_numpy()[phe["state"].cat.codes].reshape(-1, 3)
    threshold = logit(1000 / phe["cases"].to_numpy()).reshape(-1, 3)
    cases = (phe["chosen"] == "cases").to_numpy().reshape(-1, 3)

    def loss(point):
        shares = softmax(np.r_[0, point[3:]])
        above = norm.sf(threshold, point[0] + point[1] * score, np.exp(point[2]))
        kinds = [
            np.where(cases, above, 1 - above).prod(axis=1),
            np.full(1500, 1 / 8),
            ~cases.any(1),
        ]
        prior = 0.5 * np.log(shares).sum() - ((point[:3] / [10, 10, 2]) ** 2).sum() / 2
        return -np.log(shares @ kinds).sum() - prior

    best = minimize(loss, [-2, -1, 0, 0, -1], jac="3-point").x
    expected = expit(best[0] + best[1] * result.weights["score"])
    assert result.weights["weight"].to_numpy() == pytest.approx(expected, abs=1e-3)


def test_phe_answers_as_poor_as_europes_still_give_the_scale():
    answers = trial(EUROPE, 9000, pairs=5, phe=3)
    result, plain = robust(answers, "phe", 40), estimate(answers, Settings("phe", draws=0))
    kinds, weights = result.diagnostics["phe_mixture"], result.weights.set_index("state")
    assert kinds.identified
    assert (kinds.random, kinds.always_deaths) == pytest.approx((0.45, 0.15), abs=0.05)
    assert (weights["weight"] - TRUTH).abs().mean() < 0.02
    assert (weights["lower"] < weights["upper"]).all()
    assert abs(plain.weights["weight"] - TRUTH.to_numpy()).mean() > 0.05
    assert not weights["note"].any()


@pytest.mark.parametrize(
    ("crowd", "size", "each"),
    [(EUROPE, 3000, 1), (EUROPE, 60, 3), (replace(EUROPE, phe_random=0.85), 2000, 3)],
    ids=["one bid each", "few people", "nobody attentive"],
)
def test_phe_answers_that_cannot_identify_the_mixture_say_so_on_every_weight(crowd, size, each):
    result = robust(trial(crowd, size, phe=each), "phe")
    assert result.weights["note"].str.contains("Unreliable|No weight").all()
    assert any("--method loess" in warning for warning in result.warnings)


@pytest.mark.parametrize(("size", "pairs"), [(2, 15), (300, 1), (12, 5)])
def test_thin_data_gets_scores_and_a_warning(size, pairs):
    result = robust(trial(Crowd(), size, pairs), draws=20)
    assert result.weights["score"].notna().all()
    assert any("not robust" in warning for warning in result.warnings)


def test_a_method_without_pairs_refuses():
    with pytest.raises(InputError, match="methods that use pairs"):
        robust(Answers({}), "vas")


def test_the_command_writes_each_respondents_attention(tmp_path):
    files = [f"tests/cases/simulated/{kind}.csv" for kind in ("pairs", "phe")]
    options = ["--method", "phe,hybrid", "--robust", "--draws", "0", "--out", str(tmp_path)]
    assert main(["estimate", *files, *options]) == 0
    attention = pd.read_csv(tmp_path / "attention.csv")
    assert len(attention) == 600
    assert attention["attentive"].between(0, 1).all()


def test_a_group_of_clickers_is_marked_in_its_own_notes():
    good, bad = (trial(Crowd(share), 150).table("pairs") for share in (0.1, 1))
    bad = bad.assign(site="bad", respondent="x" + bad["respondent"].astype(str))
    pairs = pd.concat([good.assign(site="good"), bad], ignore_index=True)
    result = estimate(
        Answers({"pairs": pairs}), Settings("scores", draws=0, by="site", robust=True)
    )
    marked = result.groups["note"].str.contains("inattentive|not robust")
    assert marked.tolist() == (result.groups["group"] == "bad").tolist()


def test_checks_of_everybodys_answers_are_the_same_whether_or_not_the_fit_is_robust():
    answers = trial(Crowd(), 300)
    both = robust(answers), estimate(answers, Settings("scores", draws=0))
    first, second = (each.as_json()["diagnostics"] for each in both)
    assert all(first[name] == second[name] for name in ("heat_map", "position"))


def test_real_differences_in_taste_are_not_passed_off_as_inattention(shared):
    result = robust(read_answers([shared / "cases/topmodel/pairs.csv"]))
    assert any("other views" in warning for warning in result.warnings)
