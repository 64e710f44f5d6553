"""`healthweights plan`. It reads protocols, so it lives here, but it opens no database."""

import argparse
import json
from collections.abc import Sequence
from pathlib import Path

import django
from django.conf import settings

from estimation.answers.files import read_states
from estimation.answers.writing import csv_text
from estimation.cli import print_result, tell
from estimation.output import FORMATS, plain_table
from estimation.planning.sizing import DEFAULT_CARELESS, DEFAULT_WIDTH, Plan
from estimation.progress import shown_progress
from estimation.published import catalogue
from estimation.result import plain

APPS = ["django.contrib.auth", "django.contrib.contenttypes"]
APPS += ["surveyapp.studies", "surveyapp.fieldwork"]


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="healthweights plan",
        description="Simulate how many respondents a study needs.",
        allow_abbrev=False,
    )
    add, default = parser.add_argument, "(default: %(default)s)"
    add("--protocol", default="europe-2015", metavar="NAME_OR_FILE", help=default)
    add("--states", type=Path, metavar="FILE", help="(default: the protocol's catalogue)")
    careless = f"the share who answer at random {default}"
    add("--careless", type=float, default=DEFAULT_CARELESS, metavar="SHARE", help=careless)
    add("--target-width", type=float, metavar="W", help="(default: the protocol's)")
    add("--seed", type=int, default=1, metavar="N", help=default)
    add("--format", choices=FORMATS, default="table", help=default)
    add("--out", type=Path, metavar="DIR", help="also write plan.csv and plan.svg here")
    return parser.parse_args(argv[1:])


def run(options: argparse.Namespace) -> None:
    if not settings.configured:  # The usual settings would make a data folder.
        settings.configure(INSTALLED_APPS=APPS)
        django.setup()
    from surveyapp.fieldwork.planning import plan_study
    from surveyapp.studies.protocol_files import load_protocol

    protocol = load_protocol(options.protocol)
    file = read_states(options.states) if options.states else None
    states = file.states if file else catalogue(protocol.catalogue)
    width = options.target_width
    width = protocol.analysis.target_width or DEFAULT_WIDTH if width is None else width
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)
    with shown_progress() as progress:
        plan = plan_study(protocol, states, options.careless, width, options.seed, progress)
    if options.out:
        _write(plan, options.out)
    for note in [*(file.notes if file else []), *plan.notes]:
        tell(note)
    if options.format == "json":
        print_result(json.dumps(plain(plan), indent=2) + "\n")
    elif options.format == "csv":
        tell("\n".join(plan.answers()))
        print_result(csv_text(plan.rows))
    else:
        print_result("\n".join([plain_table(plan.rows), *plan.answers(), ""]))


def _write(plan: Plan, folder: Path) -> None:
    from estimation.charts.plan import widths_by_size  # loads matplotlib, which takes a second
    from estimation.charts.style import svg

    (folder / "plan.csv").write_text(csv_text(plan.rows), encoding="utf-8")
    (folder / "plan.svg").write_text(svg(widths_by_size(plan.rows, plan.target_width)), "utf-8")
