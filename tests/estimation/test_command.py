import io
import json
import os
import subprocess
import sys

import pandas as pd
import pytest

from estimation.cli import main
from tests.estimation.studies import SIMULATED

PAIRS = str(SIMULATED / "pairs.csv")
LOESS = ["--method", "loess", "--reference", str(SIMULATED / "reference.csv"), "--draws", "20"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(["estimate", *arguments])
        return status, *capsys.readouterr()

    return run


def test_the_table_ranks_states_with_warnings_apart_and_writes_no_file(run, tmp_path):
    status, out, err = run(PAIRS, *LOESS)
    lines = out.splitlines()
    assert (status, len(lines)) == (0, 31)
    assert " ".join(lines[0].split()) == "state weight lower upper score se answers note"
    assert lines[2].split()[:2] == ["amputation-toe", "0.0058"]
    assert "inherit the scale" in err
    assert not list(tmp_path.iterdir())


def test_json_has_null_for_empty_and_carries_the_readers_notes(run, tmp_path):
    (tmp_path / "in.csv").write_text(
        "respondent,state_a,state_b,healthier\n1,007,NA,a\n2,007,NA,b\n3,007,NA,\n"
    )
    _, out, err = run("in.csv", "--method", "scores", "--format", "json", "--draws", "0")
    result = json.loads(out)
    assert list(result) == ["method", "weights", "diagnostics", "warnings"]
    rows = [
        (row["state"], row["weight"], row["score"], row["answers"]) for row in result["weights"]
    ]
    assert rows == [("007", None, 0, 2), ("NA", None, 0, 2)]
    [skipped] = result["warnings"]
    assert "in.csv" in skipped
    assert skipped in err


def test_out_holds_the_printed_weights_and_their_draws_and_no_older_ones(run, tmp_path):
    folder = tmp_path / "new" / "results"
    _, out, _ = run(PAIRS, *LOESS, "--format", "csv", "--out", str(folder))
    assert (folder / "weights.csv").read_text() == out
    draws = pd.read_csv(folder / "draws.csv", index_col="state")
    assert list(draws) == [f"draw_{number}" for number in range(20)]
    weights = pd.read_csv(io.StringIO(out), index_col="state")
    assert draws.quantile(0.975, axis=1).to_dict() == pytest.approx(weights["upper"].to_dict())

    run(PAIRS, *LOESS, "--draws", "0", "--out", str(folder))
    assert not (folder / "draws.csv").exists()


def test_splitting_a_file_changes_no_digit(run):
    pairs = pd.read_csv(PAIRS, dtype=str)
    early = pairs["respondent"] < "r3"
    pairs[early].to_csv("one.csv", index=False)
    pairs[~early].to_csv("two.csv", index=False)
    _, whole, _ = run(PAIRS, *LOESS, "--format", "csv")
    assert run("two.csv", "one.csv", *LOESS, "--format", "csv")[:2] == (0, whole)


def test_out_never_overwrites_an_input(run, tmp_path):
    reference = (SIMULATED / "reference.csv").read_text()
    (tmp_path / "weights.csv").write_text(reference)
    status, _, err = run(PAIRS, *LOESS, "--reference", "weights.csv", "--out", ".")
    assert (status, (tmp_path / "weights.csv").read_text()) == (1, reference)
    assert "overwrite" in err


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.csv", *LOESS], "absent.csv"),
        ([PAIRS], "--method"),
        ([PAIRS, "--method", "lowess"], "scores, loess"),
        ([PAIRS, *LOESS, "--reference", "gbd2031"], "gbd2013"),
        ([PAIRS, *LOESS, "--draws", "many"], "--draws"),
        ([PAIRS, *LOESS, "--out", f"{PAIRS}/results"], "is a file"),
        ([str(SIMULATED / "phe.csv"), *LOESS], "needs pairs"),
    ],
)
def test_bad_input_fails_with_its_cause_and_no_results(run, arguments, words):
    status, out, err = run(*arguments)
    assert status != 0
    assert out == ""
    assert words in err


def test_a_closed_pipe_ends_it_quietly_and_nothing_heavy_is_imported():
    reading, writing = os.pipe()
    os.close(reading)
    program = ["-X", "importtime", "-c", "from surveyapp.cli import main; main()"]
    done = subprocess.run(
        [sys.executable, *program, "estimate", PAIRS, *LOESS],
        stdout=writing,
        stderr=subprocess.PIPE,
        text=True,
    )
    os.close(writing)
    assert done.returncode == 141
    assert "BrokenPipe" not in done.stderr
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & {"django", "matplotlib", "scipy.stats", "statsmodels"}
