import json
from dataclasses import replace

import pandas as pd
import pytest
from scipy import stats

from estimation import progress
from estimation.answers.tables import Answers
from estimation.cli import main
from estimation.errors import InputError
from estimation.estimate import estimate
from estimation.groups import find_groups
from estimation.settings import Settings
from tests.estimation.studies import (
    SIMULATED,
    TEN_WEIGHTS,
    answers_of,
    random_pairs,
    reference_of,
    warned,
    wins,
)

LOESS = Settings("loess", reference_of(TEN_WEIGHTS), draws=10)
BY_COUNTRY = replace(LOESS, by="country")


def country(name, seed, weights=TEN_WEIGHTS, respondents=120):
    pairs = random_pairs(weights, respondents, seed=seed)
    return pairs.assign(country=name, respondent=name + pairs["respondent"])


def test_each_group_gets_the_weights_it_would_get_alone_and_the_pool_is_unchanged():
    tables = [country("HU", 1), country("NL", 2, dict(list(TEN_WEIGHTS.items())[:8]))]
    shares = []
    result = estimate(answers_of(*tables), BY_COUNTRY, shares.append)
    pd.testing.assert_frame_equal(result.weights, estimate(answers_of(*tables), LOESS).weights)
    hungary, netherlands = (estimate(answers_of(table), LOESS).weights for table in tables)
    pd.testing.assert_frame_equal(result.groups[:10].drop(columns="group"), hungary)
    assert result.groups["note"].iloc[-1] == "No estimate: no answers in this group."
    found = result.diagnostics["groups"]
    between = stats.pearsonr(hungary["score"][:8], netherlands["score"]).statistic
    with_pool = stats.pearsonr(result.weights["score"][:8], netherlands["score"]).statistic
    assert found.between[0][1] == pytest.approx(between, abs=1e-6)
    assert found.groups[1].with_pool == pytest.approx(with_pool, abs=1e-6)
    assert not found.concern
    assert shares == sorted(shares)


def test_a_group_with_other_values_is_a_concern():
    other = country("NL", 2, TEN_WEIGHTS | {"s0": 0.6, "s9": 0.02})
    assert warned(estimate(answers_of(country("HU", 1), other), BY_COUNTRY), "HU and NL")


def test_thin_groups_and_answers_without_a_group_are_remarked_on():
    retests = wins(("z", "s1", "s2")).assign(country="SE", retest=True)
    tables = country("HU", 1), country("IT", 2, respondents=2), country("", 3), retests
    result = estimate(answers_of(*tables), BY_COUNTRY)
    thin = result.groups.groupby("group")["note"].agg(lambda notes: all(notes.str.contains("Thin")))
    assert thin.to_dict() == {"HU": False, "IT": True, "SE": True}
    assert warned(result, "no country (1,440)")
    assert len(json.loads(json.dumps(result.as_json(), allow_nan=False))["groups"]) == 30


def test_an_attribute_in_one_file_follows_its_respondent_into_the_others():
    phe = pd.DataFrame({"respondent": ["2", "1", "4", "4"], "age_band": ["old", "young", "a", "b"]})
    pairs = wins(*((who, "x", "y") for who in (1, 2, 3, 4)))
    groups = find_groups(Answers({"pairs": pairs, "phe": phe}), " Age Band")
    assert (groups.names, groups.codes["pairs"].tolist()) == (("old", "young"), [1, 0, -1, -1])


@pytest.mark.parametrize(
    ("by", "message"), [("county", "Choose from: country, framing, id"), ("id", "at most 50")]
)
def test_an_unknown_column_or_one_with_too_many_values_is_refused(by, message):
    pairs = country("HU", 1)
    with pytest.raises(InputError, match=message):
        find_groups(answers_of(pairs.assign(id=pairs["respondent"])), by)


@pytest.mark.parametrize(
    ("by", "names"), [("file", ["early", "late"]), ("Framing", ["chronic", "temporary"])]
)
def test_the_command_groups_by_file_or_framing(by, names, tmp_path, capsys):
    pairs = pd.read_csv(SIMULATED / "pairs.csv")
    early = pairs["respondent"] < "r3"
    pairs[early].to_csv(tmp_path / "early.csv", index=False)
    pairs[~early].to_csv(tmp_path / "late.csv", index=False)
    files = map(str, [tmp_path / "early.csv", tmp_path / "late.csv", SIMULATED / "phe.csv"])
    options = ["--method", "phe", "--by", by, "--draws", "0", "--format", "json"]
    assert main(["estimate", *files, *options]) == 0
    groups = pd.DataFrame(json.loads(capsys.readouterr().out)["groups"])
    assert groups.groupby("group")["weight"].count().to_dict() == dict.fromkeys(names, 30)


def test_a_log_gets_a_few_lines_of_progress_and_only_on_a_long_run(monkeypatch, capsys):
    for seconds, lines in ((2, 0), (600, 5)):
        clock = [0.0]
        monkeypatch.setattr(progress, "monotonic", lambda clock=clock: clock[0])
        with progress.shown_progress() as report:
            for step in range(1000):
                clock[0] = seconds * step / 1000
                report(step / 1000)
        assert len(capsys.readouterr().err.splitlines()) == lines


def test_letter_case_does_not_split_a_group_and_na_is_remarked_on():
    answers = answers_of(country("HU", 1), country("hu", 2), country("NA", 3))
    result = estimate(answers, replace(BY_COUNTRY, draws=0))
    assert result.groups["group"].unique().tolist() == ["HU", "NA"]
    assert warned(result, "NA counts as a group")


def test_a_group_without_weights_is_named():
    unanchored = country("NL", 2, {"s0": 0.005, "other": 0.01})
    result = estimate(answers_of(country("HU", 1), unanchored), replace(BY_COUNTRY, draws=0))
    assert warned(result, "get no weights, and their notes say why: NL")


def test_the_table_shows_the_groups_side_by_side(capsys):
    main(
        [
            "estimate",
            str(SIMULATED / "pairs.csv"),
            *["--method", "scores", "--by", "country", "--draws", "0"],
        ]
    )
    lines = capsys.readouterr().out.split("Each group's score")[1].splitlines()
    assert lines[1].split() == ["state", "HU", "IT", "NL", "SE"]
    assert len(lines) == 2 + 30


def test_overlapping_downloads_are_warned_of(tmp_path, capsys):
    early = tmp_path / "early.csv"
    early.write_text("\n".join((SIMULATED / "pairs.csv").read_text().splitlines()[:100]))
    options = ["--method", "scores", "--draws", "0"]
    main(["estimate", str(SIMULATED / "pairs.csv"), *options])
    assert "more than once" not in capsys.readouterr().err
    main(["estimate", str(early), str(SIMULATED / "pairs.csv"), *options])
    assert "the same pairs rows more than once" in capsys.readouterr().err
