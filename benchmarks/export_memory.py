"""Peak memory of the CSV export at the European study's size and ten times that, beside pandas."""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import django

from benchmarks.measuring import machine, markdown, measure

SEED_SIZE = 3_066  # simulated; the rest are copies
SIZES = (30_660, 306_600)
LOAD = (
    "import sys, pandas; tables = [pandas.read_csv(name) for name in sys.argv[1:]]; "
    "print(sum(map(len, tables)))"
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave the data folder here")
    keep = parser.parse_args().keep
    if keep and keep.exists():
        sys.exit(f"{keep} exists. Give --keep a new folder.")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.pop("DATABASE_URL", None)  # made-up people must never reach a real database
        os.environ["HEALTHWEIGHTS_DATA"] = str(keep or scratch)
        os.environ["DJANGO_SETTINGS_MODULE"] = "surveyapp.settings"
        django.setup()
        report(Path(scratch, "export"))


def report(out: Path) -> None:
    from benchmarks.copying import multiply

    study = seed_study()
    program = Path(sys.executable).with_name("healthweights")
    rows = []
    for size in SIZES:
        multiply(size // study.respondents.count())
        export = measure([program, "study", "export", study.slug, "--out", out])
        load = measure([sys.executable, "-c", LOAD, out / "pairs.csv", out / "phe.csv"])
        memory = [f"{cost.megabytes:,.0f} MB" for cost in (export, load)]
        counts = [f"{study.respondents.count():,}", f"{int(load.output):,}"]
        ratio = f"{export.megabytes / load.megabytes:.2f}"
        rows.append([*counts, *memory, ratio, f"{export.cpu:,.0f} s"])
    header = ["Respondents", "Answers exported", "Export", "pandas", "Ratio", "Export's CPU time"]
    print(machine(), markdown(header, rows), sep="\n\n")


def seed_study() -> Any:
    from surveyapp.fieldwork.simulator import simulate
    from surveyapp.hosting.database import migrate
    from surveyapp.results.refit import fit_now
    from surveyapp.studies.creation import create_study
    from surveyapp.studies.protocol_files import parse_protocol

    migrate()
    protocol = parse_protocol({"extends": "europe-2015", "analysis": {"draws": 20}})
    study = create_study("europe", protocol)
    simulate(study, SEED_SIZE)
    fit_now(study)
    return study


if __name__ == "__main__":
    main()
