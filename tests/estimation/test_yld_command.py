import json

import numpy as np
import pandas as pd
import pytest

from estimation.answers.writing import write_table
from estimation.cli import main


@pytest.fixture
def run(tmp_path, capsys):
    def call(cases, *options, weights="gbd2013"):
        (tmp_path / "cases.csv").write_text(cases)
        status = main(["yld", str(tmp_path / "cases.csv"), "--weights", str(weights), *options])
        return status, *capsys.readouterr()

    return call


def test_a_table_has_the_rows_and_then_the_total(run):
    status, out, err = run(
        "state,prevalence,incidence,duration\ndiarrhoea-moderate,,2000,0.5\nanaemia-mild,500,,\n"
    )
    assert status == 0
    assert out.splitlines()[1].split()[-3:] == ["188.0000", "125.0000", "264.0000"]
    assert out.splitlines()[3].split() == ["Total", "190.0000", "125.5000", "268.0000"]
    assert "approximation" in err


@pytest.mark.parametrize("kind", ["csv", "xlsx", "dta"])
def test_a_thousand_draws_are_read_from_any_kind_of_file(run, tmp_path, kind):
    weights, draws = tmp_path / "weights.csv", tmp_path / f"draws.{kind}"
    weights.write_text("state,weight\n51.10,0.2\n")
    table = pd.DataFrame([np.linspace(0.1, 0.3, 1000)], pd.Index(["51.10"], name="state"))
    write_table(table.add_prefix("draw_").reset_index(), draws)
    options = "--draws", str(draws), "--format", "json"
    _, out, _ = run("state,prevalence\n51.10,1000\n", *options, weights=weights)
    expected = {"yld": 200, "yld_lower": 105, "yld_upper": 295, "note": None}
    assert json.loads(out)["total"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cases", "cause"),
    [
        ('state,prevalence\nanaemia-mild,"1,500"\n', "Write 1500 or 1,5000"),
        ("state;prevalence\nanaemia-mild;1.500\nanaemia-mild;0,5\n", "Write 1500 or 1.5000"),
        ("state,prevalence\n\nanemia-mild,1\n", "row 3: these weights have no"),
        ("state,prevalence\nanaemia-mild,many\n", "row 2, column prevalence"),
        ("state,prevalence\n", "no rows"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(run, cases, cause):
    status, out, err = run(cases)
    assert (status, out) == (1, "")
    assert cause in err
