import errno
import json
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from estimation.errors import InputError
from estimation.estimate import estimate
from estimation.folder import check_folder, write_folder
from estimation.settings import Settings
from tests.estimation.studies import answers_of, random_pairs


@pytest.fixture(scope="module")
def grouped():
    pairs = random_pairs()
    pairs["sex"] = (pairs["respondent"].astype(int) % 2).map({0: "f", 1: "m"})
    result = estimate(answers_of(pairs), Settings("scores", draws=5, by="sex"))
    return replace(result, diagnostics={"pairs": result.diagnostics["pairs"]})


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_second_run_removes_the_first_runs_files_and_no_others(grouped, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    write_folder(grouped, tmp_path)
    assert len(files(tmp_path)) == 6
    assert pd.read_csv(tmp_path / "groups.csv")["group"].tolist() == ["f"] * 10 + ["m"] * 10
    written = json.loads((tmp_path / "diagnostics.json").read_text())
    assert written["diagnostics"]["pairs"]["answers"] == 120 * 12
    assert written["warnings"] == grouped.warnings

    write_folder(replace(grouped, draws=None, groups=None), tmp_path)
    assert set(files(tmp_path)) == {"notes.txt", "weights.csv", "diagnostics.json", "report.html"}


@pytest.mark.parametrize("step", ["write_text", "replace"])
def test_a_failure_part_way_leaves_the_earlier_run_whole(grouped, tmp_path, monkeypatch, step):
    for name in ("weights.csv", "groups.csv", "report.html"):
        (tmp_path / name).write_text("earlier")
    before, real = files(tmp_path), getattr(Path, step)

    def fail_on_draws(path, *arguments, **options):
        if path.name == "draws.csv":
            raise OSError(errno.ENOSPC, "No space left on device")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, step, fail_on_draws)
    with pytest.raises(InputError, match="No space left"):
        write_folder(grouped, tmp_path)
    assert files(tmp_path) == before


def test_a_folder_or_an_input_in_an_outputs_place_is_refused_before_the_work(tmp_path):
    (tmp_path / "groups.csv").touch()
    with pytest.raises(InputError, match="overwrite the input"):
        check_folder(tmp_path, [tmp_path / "groups.csv"])
    (tmp_path / "report.html").mkdir()
    with pytest.raises(InputError, match="is a folder"):
        check_folder(tmp_path, [])
