"""Throughput beside bare Django and oTree, a burst of arrivals, and a hundredfold study."""

import argparse
from statistics import median, quantiles

from benchmarks.load import sites
from benchmarks.load.sites import Site, empty_database, healthweights, manage
from benchmarks.load.walking import Tally, crowd
from benchmarks.measuring import machine, markdown, verdict

AT_ONCE, EACH, ROUNDS = 50, 4, 3
ROOMY = {"target": 1_000_000}
QUOTAS = {"female": 100, "male": 100, "other": 100}


def main() -> None:
    parts = {"throughput": throughput, "burst": burst, "scale": scale}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__)
    parser.add_argument("--part", choices=parts, action="append", help="(default: all)")
    parser.add_argument("--database", choices=sites.DATABASES, action="append")
    parser.add_argument("--no-otree", action="store_true")
    options = parser.parse_args()
    print(machine())
    for name in options.part or parts:
        for database in options.database or sites.DATABASES:
            print(f"\n{name}, {database}\n\n{parts[name](database, options)}", flush=True)


def throughput(database: str, options: argparse.Namespace) -> str:
    with empty_database(database) as env, empty_database(database) as other:
        manage(env, "create", ROOMY)
        with healthweights(env) as ours, sites.bare_django(other) as bare:
            runs = [[_steady(site) for site in (ours, bare)] for _ in range(ROUNDS)]  # in turn
    own, least = (
        sorted(each, key=lambda t: t.rate)[ROUNDS // 2] for each in zip(*runs, strict=True)
    )
    rows = [
        ["healthweights", *_figures(own), "", ""],
        ["Bare Django", *_figures(least), *_against(own.rate / least.rate, 1 / 3)],
    ]
    if database == "PostgreSQL" and not options.no_otree:
        with empty_database(database) as env, sites.otree(env, EACH * AT_ONCE) as peer:
            theirs = _steady(peer, each=1)
        rows.append([sites.OTREE, *_figures(theirs), *_against(own.rate / theirs.rate, 4)])
    return markdown(
        ["Server", "Answers a second", "Median", "95th", "Ours over it", "Target"], rows
    )


def burst(database: str, _: argparse.Namespace) -> str:
    quotas = [{"answers": {"sex": [sex]}, "places": places} for sex, places in QUOTAS.items()]
    with empty_database(database) as env:
        manage(env, "create", {"target": 300, "quotas": quotas})
        with healthweights(env) as site:
            tally = crowd(site.port, site.entry, 500, 1)
        found = manage(env, "recount")
    shares = {"chronic": 120, "temporary": 90, "phe": 90}
    checks = [
        ("Errors, of 500 arrivals", len(tally.errors), not tally.errors),
        ("Completes by sex", found["sexes"], found["sexes"] == QUOTAS),
        ("Completes by version", found["versions"], found["versions"] == shares),
        ("Most less least dealt state", found["spread"], found["spread"] <= 2),
        ("The ledger equals a recount", found["ledger_agrees"], found["ledger_agrees"]),
        ("One answer for each question dealt", found["answers_agree"], found["answers_agree"]),
    ]
    rows = [[name, str(value), verdict(met)] for name, value, met in checks]
    slowest = max(tally.answers + tally.entries)
    return markdown(["Check", "Found", ""], [*rows, ["Slowest page", f"{slowest:.1f} s", ""]])


def scale(database: str, _: argparse.Namespace) -> str:
    rows, fits = [], []
    with empty_database(database) as env:
        manage(env, "create", ROOMY)
        manage(env, "stock", 3000)
        fits.append(manage(env, "fit"))
        with empty_database(database) as large:
            manage(large, "create", ROOMY)
            manage(large, "stock", 3000)
            for times in (10, 10):
                manage(large, "grow", times)
                fits.append(manage(large, "fit"))
            with healthweights(env) as few, healthweights(large) as many:
                runs = [[_steady(site) for site in (few, many)] for _ in range(ROUNDS)]
                for name, own in zip(("3,000", "300,000"), zip(*runs, strict=True), strict=True):
                    rows.append(_row(name, sorted(own, key=lambda t: t.rate)[ROUNDS // 2]))
                manage(large, "ask_for_fit")
                rows.append(_row("300,000, during a refit", _steady(many)))
        manage(env, "adapt", True)
        manage(env, "fit")
        with healthweights(env) as few:
            rows.append(_row("3,000, adaptive pairs", _steady(few)))
    header = ["Stored respondents", "Answers a second", "Median", "95th", "Allocation, median"]
    refits = [[f"{n:,}", f"{took:.1f} s", f"{1e6 * took / n:.0f} µs"] for took, n in fits]
    return f"{markdown(header, rows)}\n\n{markdown(['Answers', 'Refit', 'For each'], refits)}"


def _steady(site: Site, each: int = EACH) -> Tally:
    _checked(crowd(site.port, site.entry, AT_ONCE // 5, 1))  # to warm the processes up
    return _checked(crowd(site.port, site.entry, AT_ONCE, each))


def _checked(tally: Tally) -> Tally:
    if tally.errors or not tally.answers:
        raise SystemExit(f"{len(tally.answers)} answers, and errors: {tally.errors[:5]}")
    return tally


def _figures(tally: Tally) -> list[str]:
    times = median(tally.answers), quantiles(tally.answers, n=20)[-1]
    return [f"{tally.rate:,.0f}", *(f"{1000 * each:,.0f} ms" for each in times)]


def _row(name: str, tally: Tally) -> list[str]:
    return [name, *_figures(tally), f"{1000 * median(tally.entries):,.0f} ms"]


def _against(ratio: float, target: float) -> list[str]:
    return [f"{ratio:.2f}", f"{target:.2f}: {verdict(ratio >= target)}"]


if __name__ == "__main__":
    main()
