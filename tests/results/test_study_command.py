import json

import numpy as np
import pandas as pd
import pytest
from django.core.management import CommandError

from estimation import cli
from estimation.answers.writing import states_table, write_table
from surveyapp.results.latest import latest_fit
from surveyapp.results.refit import fit_now
from surveyapp.studies.models import Study
from tests.results.stored import add_pair, add_person, set_analysis
from tests.support.studies import TEN_WEIGHTS, small_states


def estimate_files(capsys, paths):
    options = ["--method", "loess", "--draws", "20", "--seed", "7", "--format", "json"]
    assert cli.main(["estimate", *map(str, paths), *options]) == 0
    return json.loads(capsys.readouterr().out)["weights"]


def test_a_study_of_ten_states_goes_from_opening_to_weights(command, tmp_path):
    write_table(states_table(small_states()), tmp_path / "states.csv")
    states = ["--states", tmp_path / "states.csv"]
    command("create", "ten", "--protocol", "europe-2015", *states, "--title", "Ten states")
    assert "/s/ten/" in command("open", "ten")[0]
    with pytest.raises(CommandError, match="Too few answers"):
        command("fit", "ten")
    command("simulate", "ten", "--respondents", 300)

    table, warnings = command("fit", "ten")

    parts = [part.splitlines() for part in table.strip().split("\n\n")]
    assert [part[0] for part in parts] == ["loess", "phe"]
    for part in parts:
        rows = {row[0]: row for row in map(str.split, part[2:])}
        weight, lower, upper = np.array([rows[f"s{i}"][1:4] for i in range(10)], dtype=float).T
        assert np.corrcoef(weight, TEN_WEIGHTS)[0, 1] > 0.99
        assert (lower < upper).all()
    assert "simulated" in warnings
    assert "Nothing is new" not in warnings

    same_table, remarks = command("fit", "ten")
    assert same_table == table
    assert "Nothing is new" in remarks
    for action, status in (("pause", "paused"), ("close", "closed")):
        command(action, "ten")
        assert Study.objects.values_list("title", "status").get() == ("Ten states", status)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fit", "pilt"], "no study named 'pilt'. There are: pilot."),
        (["create", "pilot", "--protocol", "europe-2015"], "already exists"),
        (["create", "new", "--protocol", "europe"], "neither a preset"),
        (["simulate", "pilot", "--respondents", 0], "must be from 1"),
        (["import", "pilot", "absent.csv"], "absent.csv does not exist"),
        (["export", "pilot", "--out", __file__], "cannot be used as a folder"),
    ],
)
def test_bad_input_gets_a_plain_message(command, study, arguments, message):
    with pytest.raises(CommandError, match=message):
        command(*arguments)


@pytest.mark.parametrize("format", ["csv", "xlsx", "dta", "sav"])
def test_an_export_gives_the_same_weights_in_a_new_study_and_from_its_files(
    command, answered, tmp_path, capsys, format
):
    [original] = fit_now(answered)
    paths = command("export", "pilot", "--out", tmp_path, "--format", format)[0].splitlines()
    names = ("states", "pairs", "phe", "weights", "draws", "codebook")
    assert paths == [str(tmp_path / f"{name}.{format}") for name in names]

    command("create", "copy", "--protocol", "europe-2015", "--states", paths[0])
    copy = Study.objects.get(slug="copy")
    set_analysis(copy, draws=20, seed=7)
    _, notes = command("import", "copy", *sorted(paths))
    assert all(f"{name}.{format} holds no answers" in notes for name in names[3:])
    command("fit", "copy")

    assert latest_fit(copy).result == original.result
    assert latest_fit(copy).simulated
    assert estimate_files(capsys, paths) == original.result["weights"]
    for slug in ("copy", "pilot"):
        assert "Answers added: none" in command("import", slug, *paths)[0]


def test_exporting_an_imported_export_gives_the_same_files(command, answered, tmp_path):
    first = command("export", "pilot", "--out", tmp_path / "1")[0].splitlines()
    command("create", "copy", "--protocol", "europe-2015", "--states", first[0])
    command("import", "copy", *first)
    command("export", "copy", "--out", tmp_path / "2")
    for name in ("states.csv", "pairs.csv", "phe.csv"):
        before, after = (pd.read_csv(tmp_path / run / name, dtype=str) for run in "12")
        # An import adds a column that names the file.
        pd.testing.assert_frame_equal(after.drop(columns="file", errors="ignore"), before)


def test_an_export_carries_a_reference_that_is_not_the_default(command, tmp_path, capsys):
    command("create", "eu", "--protocol", "europe-2015")
    study = Study.objects.get()
    set_analysis(study, reference="europe2015", draws=20, seed=7)
    command("simulate", "eu", "--respondents", 300)
    fit, _ = fit_now(study)
    paths = command("export", "eu", "--out", tmp_path)[0].splitlines()
    assert estimate_files(capsys, paths) == fit.result["weights"]


def test_an_export_holds_no_token_and_names_leftover_files(command, study, tmp_path):
    add_pair(add_person(study, code="someone", token="a-secret-token"))
    (tmp_path / "phe.csv").write_text("older")
    _, warnings = command("export", "pilot", "--out", tmp_path)
    pairs = (tmp_path / "pairs.csv").read_text()
    assert "someone" in pairs
    assert "a-secret-token" not in pairs
    assert "phe.csv was there before" in warnings
