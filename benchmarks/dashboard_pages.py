"""How long each tab of the dashboard takes, and how many queries, in a small and a large study."""

import argparse
import os
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import django

from benchmarks.measuring import machine, markdown

SIZES = {"small": 300, "europe": 30_660}
RUNS = 5
BARE_PAGE = "/admin/auth/group/"  # Django's own list, with no rows


class Visit(NamedTuple):
    seconds: float
    ratio: float
    queries: int


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--keep",
        type=Path,
        metavar="DIR",
        help="leave the data folder here, or reuse it (user admin, password 'password')",
    )
    keep = parser.parse_args().keep
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.pop("DATABASE_URL", None)  # made-up people must never reach a real database
        os.environ["HEALTHWEIGHTS_DATA"] = str(keep or scratch)
        os.environ["DJANGO_SETTINGS_MODULE"] = "surveyapp.settings"
        django.setup()
        report()


def report() -> None:
    from django.test import Client

    from benchmarks.dashboard_study import prepare

    user, studies = prepare(SIZES)
    client = Client(headers={"host": "localhost"})
    client.force_login(user)
    small, large = (
        {label: visit(client, address) for label, address in addresses(study).items()}
        for study in studies
    )
    few, many = (f"{size:,}" for size in SIZES.values())
    header = ["Page", f"Time, {few}", f"Time, {many}", f"Over a bare page, {many}"]
    rows = [
        [
            label,
            *(f"{1000 * each.seconds:,.0f} ms" for each in (small[label], large[label])),
            f"{large[label].ratio:.1f}",
            *(str(each.queries) for each in (small[label], large[label])),
        ]
        for label in large
    ]
    print(machine(), markdown([*header, f"Queries, {few}", f"Queries, {many}"], rows), sep="\n\n")


def addresses(study: Any) -> dict[str, str]:
    from django.urls import reverse

    from surveyapp.dashboard.areas import AREAS

    # Only an expert panel's protocol has the Panels tab.
    areas = [area for area in AREAS if area.name != "panels"]
    tabs = {area.label: reverse(f"admin:{area.name}", args=[study.slug]) for area in areas}
    state = reverse("admin:state_weight", args=[study.slug, study.states.first().pk])
    return tabs | {"A state's page": state}


def visit(client: Any, address: str) -> Visit:
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    def seconds(path: str) -> float:
        start = time.perf_counter()
        status = client.get(path, follow=True).status_code
        if status != 200:
            raise SystemExit(f"{path} answered {status}.")
        return time.perf_counter() - start

    with CaptureQueriesContext(connection) as captured:
        seconds(address)
    queries = len(captured)
    # In turns, so that other work on the machine slows both alike.
    own, bare = zip(*((seconds(address), seconds(BARE_PAGE)) for _ in range(RUNS)), strict=True)
    return Visit(median(own), median(own) / median(bare), queries)


if __name__ == "__main__":
    main()
