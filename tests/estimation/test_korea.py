import json
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy.special import expit, logit, ndtr

from estimation.answers.tables import Answers, StateInfo
from estimation.cli import main
from estimation.comparison import compare_methods
from estimation.diagnostics.choices import Choices
from estimation.eq5d.value_sets import from_coefficients
from estimation.errors import TooFewAnswers
from estimation.estimate import estimate
from estimation.korea.holdout import split
from estimation.report.contents import charts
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

POOL = TEN_WEIGHTS | {"full-health": 0.004, "dead": 0.9}
KEYS = sorted(POOL)
PAIRS = random_pairs(POOL, respondents=200)


def ratings(*rows):
    table = pd.DataFrame(rows, columns=["respondent", "state", "task", "value"])
    return table.assign(panel="", round=1)


def random_phe():
    rng = np.random.default_rng(1)
    state = rng.choice(["s4", "s5", "s6", "s7", "s8", "s9"], 1500)
    cases = rng.choice([1500, 2000, 3000, 5000, 10000], 1500)
    own = expit(logit([POOL[key] for key in state]) + rng.normal(size=1500))
    chosen = np.where(own > 1000 / cases, "cases", "deaths")
    columns = {"state": state, "cases": cases, "chosen": chosen, "deaths": 1000}
    return pd.DataFrame({"respondent": [f"p{n}" for n in range(1500)]} | columns)


def design(pairs):
    return np.array([(pairs.state_a == k) * 1.0 - (pairs.state_b == k) for k in KEYS[1:]]).T


def probit(pairs):
    return sm.Probit((pairs.healthier == "a").to_numpy() * 1.0, design(pairs)).fit(disp=0)


def expected_chances():
    scores = dict(zip(KEYS, [0, *probit(PAIRS).params], strict=True))
    cdf = NormalDist().cdf
    return pd.Series(
        {a: np.mean([cdf(scores[a] - scores[b]) for b in KEYS if b != a]) for a in KEYS}
    )


def test_endpoints_rescales_the_chances_of_a_statsmodels_probit():
    result, chance = (
        estimate(answers_of(PAIRS), Settings("endpoints", draws=40)),
        expected_chances(),
    )
    table = by_state(result)
    expected = (chance["full-health"] - chance) / (chance["full-health"] - chance["dead"])
    assert table.weight.tolist() == pytest.approx(expected.tolist(), abs=1e-7)
    assert table.lower["s5"] < table.weight["s5"] < table.upper["s5"]
    assert table.loc["dead", ["weight", "lower", "upper"]].tolist() == [1, 1, 1]
    assert warned(result, "far higher")


def test_the_holdout_error_is_that_of_statsmodels_and_ignores_the_order_of_rows():
    fitted, held = split(Choices.of(Sample(answers_of(PAIRS), ["pairs"])), 1)
    assert (len(fitted), len(held), len({*fitted, *held})) == (1920, 480, 2400)
    rest = PAIRS.iloc[held]
    miss = (rest.healthier == "a") - ndtr(design(rest) @ probit(PAIRS.iloc[fitted]).params)
    errors = pd.concat([miss, -miss]).groupby(np.r_[rest.state_a, rest.state_b]).mean()

    def holdout(pairs, seed):
        settings = Settings("endpoints", draws=0, seed=seed)
        return estimate(answers_of(pairs), settings).diagnostics["holdout"]

    assert holdout(PAIRS, 1).mean_absolute_error == pytest.approx(errors.abs().mean(), abs=1e-5)
    assert (
        holdout(PAIRS, 1) == holdout(PAIRS.sample(frac=1, random_state=0), 1) != holdout(PAIRS, 2)
    )


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([(1, "full-health", "s0")], "no answer compares dead"),
        ([(1, "full-health", "dead")], "no chain of comparisons connects full-health or dead"),
        ([(1, "dead", "s0"), (2, "s9", "full-health")], "reversed"),
    ],
)
def test_endpoints_without_usable_anchors_names_the_cause(rows, words):
    with pytest.raises(TooFewAnswers, match=words):
        estimate(answers_of(random_pairs(), wins(*rows)), Settings("endpoints"))


@pytest.mark.parametrize("method", ["endpoints", "hybrid", "loess", "phe"])
def test_anchors_that_never_lose_or_win_leave_each_method_sensible(method):
    ends = [(n, "full-health", f"s{n % 10}") for n in range(60)]
    ends += [(n, f"s{n % 10}", "dead") for n in range(60)]
    pairs = pd.concat([random_pairs(respondents=200), wins(*ends)], ignore_index=True)
    answers = Answers({"pairs": pairs, "phe": random_phe()})
    result = estimate(answers, Settings(method, reference_of(TEN_WEIGHTS | {"x": 0.5}), draws=20))
    table = by_state(result)
    assert (
        table.weight["full-health"]
        <= table.weight["s0"]
        < table.weight["s9"]
        < table.weight["dead"]
    )
    assert table[["weight", "lower", "upper"]].stack().between(0, 1).sum() == 36
    assert "1 by definition" in table.note["dead"]
    assert not warned(result, "has no weight for")
    if name := {"endpoints": "holdout", "hybrid": "hybrid-line"}.get(method):
        assert charts(result.as_json(), {})[name].draw().axes[0].lines
    if method in ("loess", "phe"):
        assert (table.weight - pd.Series(TEN_WEIGHTS)).abs().max() < 0.08


def test_hybrid_is_the_least_squares_line_of_phe_weights_on_chances():
    answers, chance = Answers({"pairs": PAIRS, "phe": (phe := random_phe())}), expected_chances()
    # With one bid each, the interval regression is a probit on the bid.
    states = pd.get_dummies(phe.state, dtype=float).assign(bid=logit(1000 / phe.cases))
    found = sm.Probit(phe.chosen == "cases", states).fit(disp=0).params
    valued = expit(found.drop("bid") / -found["bid"])
    expected = np.polyval(np.polyfit(chance[valued.index], valued, 1), chance)
    table = by_state(estimate(answers, Settings("hybrid", draws=0)))
    assert table.weight.tolist() == pytest.approx(expected.clip(0, 1), abs=1e-5)
    assert table.note.str.contains("Clipped to 0").tolist() == (expected < 0).tolist()


MIXED = ratings(
    *[("a", "flu", "vas", 60), ("a", "dead", "vas", 20), ("a", "coma", "vas", 0)],
    *[("b", "flu", "vas", 90), ("b", "coma", "vas", 10)],
    *[("c", "flu", "vas", 5), ("c", "dead", "vas", 100)],
    *[("d", "flu", "sg", 0.9), ("e", "flu", "sg", -1.0), ("f", "flu", "sg", 0.6)],
)


def test_vas_rescales_to_each_respondents_own_dead():
    result = estimate(Answers({"ratings": MIXED}), Settings("vas", draws=50))
    table, summary = by_state(result), result.diagnostics["ratings"]
    assert table.weight["flu"] == pytest.approx((0.5 + 0.1) / 2)
    assert table.weight["coma"] == 1  # (1.25 + 0.9) / 2
    assert "Clipped to 1" in table.note["coma"]
    assert "Thin" in table.note["flu"]
    assert (summary.respondents_left_out, summary.without_dead, summary.answers) == (1, 1, 5)


@pytest.mark.parametrize("task", ["sg", "tto"])
def test_a_trade_off_sees_only_its_own_task_and_counts_worse_than_dead_as_zero(task):
    table, settings = MIXED.replace({"sg": task}), Settings(task, draws=50)
    result = estimate(Answers({"ratings": table}), settings)
    assert by_state(result).weight.to_dict() == pytest.approx({"flu": (0.1 + 1 + 0.4) / 3})
    alone = estimate(Answers({"ratings": table[table.task == task]}), settings)
    assert result.draws.equals(alone.draws)


def test_the_interval_of_a_mean_is_near_the_textbook_one():
    values = np.random.default_rng(0).random(400)
    table = ratings(*[(n, "flu", "tto", value) for n, value in enumerate(values)])
    row = by_state(estimate(Answers({"ratings": table}), Settings("tto"))).loc["flu"]
    assert row.upper - row.lower == pytest.approx(3.92 * values.std() / 20, rel=0.1)


def test_a_task_that_nobody_answered_is_too_few_answers():
    with pytest.raises(TooFewAnswers, match="only ratings of task sg, vas"):
        estimate(Answers({"ratings": MIXED}), Settings("tto"))


def test_profiles_are_checked_against_the_value_set():
    profiles = {"a": "21111", "b": "31111", "c": "51111", "six": "111112"}
    states = tuple(StateInfo(key, key, {}, profile=text) for key, text in profiles.items())
    table = ratings(
        *[(1, k, "tto", v) for k, v in zip(profiles, [0.9, 0.6, 0.6, 0.1], strict=True)]
    )
    terms = {f"{d}{n}": -0.1 * (n - 1) for d in ("MO", "SC", "UA", "PD", "AD") for n in range(2, 6)}
    settings = Settings("tto", value_set=from_coefficients("tenths", terms))
    check = estimate(Answers({"ratings": table}, states), settings).diagnostics["profiles"]
    assert (check.utilities, check.implied) == ([0.9, 0.8, 0.6], [0.9, 0.6, 0.6])
    assert check.pearson == pytest.approx(2 / 7**0.5, abs=1e-6)


def test_the_comparison_gives_worked_figures():
    keys = ["a", "b", "c"]
    states = tuple(StateInfo(k, k, {}, series="pain", severity_rank=n) for n, k in enumerate(keys))
    given = {"sg": [0.85, 0.65, 0.45, 0], "tto": [0.45, 0.85, 0.65, 0]}
    rows = [(1, k, t, v) for t in given for k, v in zip([*keys, "dead"], given[t], strict=True)]
    answers = Answers({"ratings": ratings(*rows)}, states)
    reference = reference_of({"a": 0.1, "b": 0.2, "c": 0.3, "dead": 1})
    found = compare_methods([estimate(answers, Settings(t, reference)).as_json() for t in given])
    sg, tto = found["methods"]
    assert (sg["pearson"], tto["pearson"], found["between"][0][1]) == (1, -0.5, -0.5)
    assert sg["tenths"] == [0, 1, 0, 1, 0, 1, 0, 0, 0, 0]
    assert (sg["inversions"], tto["inversions"], sg["holdout_error"]) == (0, 1, None)
    assert (sg["published_pearson"], tto["published_pearson"]) == (0.574, None)


def test_further_methods_add_a_comparison_and_files_and_change_nothing_else(tmp_path, capsys):
    PAIRS.to_csv(tmp_path / "pairs.csv", index=False)
    MIXED.to_csv(tmp_path / "ratings.csv", index=False)
    out = tmp_path / "out"

    def run(*methods):
        files = [str(tmp_path / name) for name in ("pairs.csv", "ratings.csv")]
        options = ["--draws", "5", "--format", "json", "--out", str(out)]
        assert main(["estimate", *files, *options, *methods]) == 0
        return json.loads(capsys.readouterr().out)

    several = run("--method", "sg, endpoints", "--method", "vas")
    compared = several["diagnostics"].pop("comparison")["methods"]
    assert [each["method"] for each in compared] == ["sg", "endpoints", "vas"]
    assert compared[1]["holdout_error"] > 0
    assert pd.read_csv(out / "weights-vas.csv", index_col=0).weight["flu"] == pytest.approx(0.3)
    assert "Comparison of methods" in (out / "report.html").read_text()
    (out / "weights-loess.csv").write_text("the user's own")
    assert run("--method", "sg") == several
    assert [path.name for path in out.glob("*-*")] == ["weights-loess.csv"]


def test_vas_ratings_that_look_like_another_scale_are_noted():
    table = ratings(("p", "flu", "vas", 0.8), ("q", "flu", "vas", 0.7))
    result = estimate(Answers({"ratings": table}), Settings("vas", draws=0))
    assert "runs from 0 to 100" in by_state(result).note["flu"]
