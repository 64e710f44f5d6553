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
            own, least = _in_turn(ours, bare)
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
    with empty_database(database) as small, empty_database(database) as large:
        for env in (small, large):
            manage(env, "create", ROOMY)
            manage(env, "stock", 3000)
            manage(env, "fit")  # A study's first fit also reviews everyone's flags.
        fits = [manage(large, "fit")]
        for times in (10, 10):
            manage(large, "grow", times)
            fits.append(manage(large, "fit"))
        with healthweights(small) as few, healthweights(large) as many:
            tallies = dict(zip(("3,000", "300,000"), _in_turn(few, many), strict=True))
            manage(large, "ask_for_fit")
            tallies["300,000, during a refit"] = _steady(many, each=2)
            if not manage(large, "is_fitting"):
                raise SystemExit("The refit did not last as long as the answering.")
        manage(small, "adapt", True)
        manage(small, "fit")
        with healthweights(small) as few:
            tallies["3,000, adaptive pairs"] = _steady(few)
    base = tallies["3,000"].rate
    rows = [
        [name, *_figures(own), f"{1000 * median(own.entries):,.0f} ms", f"{own.rate / base:.2f}"]
        for name, own in tallies.items()
    ]
    header = ["Stored respondents", "Answers a second", "Median", "95th", "Allocation, median"]
    refits = [[f"{n:,}", f"{took:.1f} s", f"{1e6 * took / n:.0f} µs"] for took, n in fits]
    return "\n\n".join(
        [
            markdown([*header, "Rate over 3,000's"], rows),
            markdown(["Answers", "Refit", "For each"], refits),
        ]
    )


def _in_turn(*servers: Site) -> list[Tally]:
    """Each server's median run."""
    rounds = [[_steady(site) for site in servers] for _ in range(ROUNDS)]
    return [sorted(own, key=lambda t: t.rate)[ROUNDS // 2] for own in zip(*rounds, strict=True)]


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


def _against(ratio: float, target: float) -> list[str]:
    return [f"{ratio:.2f}", f"{target:.2f}: {verdict(ratio >= target)}"]


if __name__ == "__main__":
    main()
