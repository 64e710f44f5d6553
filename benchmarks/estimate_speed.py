"""The whole `estimate --method loess` command beside its peers, on simulated answers."""

import argparse
import io
import json
import os
import subprocess
import sys
import venv
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.measuring import Cost, machine, markdown, measure, verdict
from benchmarks.simulator import simulate_pairs, simulate_phe, spread_over, true_weights

SEED = 2013
DRAWS = 1000
PEERS = ("statsmodels", "welfareweights")
WELFAREWEIGHTS_VERSION = "0.1.1"
MAX_TIME_RATIO = 0.25
MAX_MEGABYTES = 600
MAX_SCORE_GAP = 1e-6
GROWTH = 10


@dataclass(frozen=True)
class Size:
    respondents: int = 30_660
    pairs: int = 368_000
    states: int = 235

    def __str__(self) -> str:
        return f"{self.respondents:,} respondents, {self.pairs:,} pairs, {self.states:,} states"


BASE = Size()
LARGE = Size(BASE.respondents * GROWTH, BASE.pairs * GROWTH)
WIDE = Size(states=1000)


@dataclass(frozen=True)
class PeerFit:
    version: str
    seconds: float  # the fit alone, without imports and reading
    values: pd.Series
    process: Cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs of the command at each size")
    parser.add_argument("--no-peers", action="store_true", help="time the command alone")
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    print(f"{machine()}. Load average at the start: {os.getloadavg()[0]:.2f}.\n", flush=True)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        python = None if options.no_peers else install_peers(folder / "peers")
        write_study(BASE, folder)
        costs = {BASE: time_command(folder, options.repeats)}
        peers = {name: time_peer(python, name, folder) for name in PEERS} if python else {}
        for size in (LARGE, WIDE):
            write_study(size, folder)
            costs[size] = time_command(folder, options.repeats)
    print(cost_table(costs, peers), target_table(costs, peers), sep="\n\n")


def install_peers(folder: Path) -> Path:
    """A throwaway environment, with the same numerical libraries as this one."""
    venv.create(folder, with_pip=True)
    python = folder / "bin" / "python"
    packages = [f"{name}=={version(name)}" for name in ("numpy", "pandas", "scipy", "statsmodels")]
    packages.append(f"welfareweights=={WELFAREWEIGHTS_VERSION}")
    subprocess.run([python, "-m", "pip", "install", "-qq", *packages], check=True)
    return python


def write_study(size: Size, folder: Path) -> None:
    rng, truth = np.random.default_rng(SEED), true_weights(size.states)
    pairs = simulate_pairs(truth, size.respondents, size.pairs, rng)
    pairs.to_csv(folder / "pairs.csv", index=False)
    truth.to_csv(folder / "reference.csv")
    # welfareweights can only anchor on PHE answers.
    phe = simulate_phe(spread_over(truth[truth > 0.05], 28), respondents=9200, each=3, rng=rng)
    phe.to_csv(folder / "phe.csv", index=False)


def time_command(folder: Path, repeats: int) -> Cost:
    """The run with the median wall time, and the highest peak memory of any."""
    command: list[str | Path] = [Path(sys.executable).with_name("healthweights"), "estimate"]
    command += [folder / "pairs.csv", "--method", "loess", "--reference", folder / "reference.csv"]
    command += ["--draws", str(DRAWS), "--format", "csv"]
    runs = sorted((measure(command) for _ in range(repeats)), key=lambda run: run.wall)
    return replace(runs[repeats // 2], megabytes=max(run.megabytes for run in runs))


def time_peer(python: Path, name: str, folder: Path) -> PeerFit:
    script = Path(__file__).with_name("peers.py")
    process = measure([python, script, name, folder / "pairs.csv", folder / "phe.csv"])
    report = json.loads(process.output)
    return PeerFit(report["version"], report["seconds"], pd.Series(report["values"]), process)


def cost_table(costs: dict[Size, Cost], peers: dict[str, PeerFit]) -> str:
    runs = {f"healthweights: {size}": cost for size, cost in costs.items()}
    for name, peer in peers.items():
        runs[f"{name} {peer.version}: first size, fit alone {peer.seconds:.1f} s"] = peer.process
    return markdown(
        ["Process", "Wall time", "CPU time", "Peak memory"],
        (
            [name, f"{cost.wall:.1f} s", f"{cost.cpu:.1f} s", f"{cost.megabytes:,.0f} MB"]
            for name, cost in runs.items()
        ),
    )


def target_table(costs: dict[Size, Cost], peers: dict[str, PeerFit]) -> str:
    base, rows = costs[BASE], []
    if peers:
        probit, package = peers["statsmodels"], peers["welfareweights"]
        ratio = base.wall / probit.seconds
        gap = (_weights(base)["score"] - probit.values).abs().max(skipna=False)
        rows += [
            [
                "Time over one statsmodels fit",
                f"{ratio:.3f}",
                f"under {MAX_TIME_RATIO}: {verdict(ratio < MAX_TIME_RATIO)}",
            ],
            [
                "Largest difference from statsmodels' scores",
                f"{gap:.0e}",
                f"under {MAX_SCORE_GAP}: {verdict(gap < MAX_SCORE_GAP)}",
            ],
            ["Time over one welfareweights estimate", f"{base.wall / package.seconds:.3f}", "none"],
            [
                "Memory over welfareweights'",
                f"{base.megabytes / package.process.megabytes:.3f}",
                "none",
            ],
        ]
    growth = costs[LARGE].wall / base.wall
    complete = len(_weights(costs[WIDE]).dropna(subset=["weight", "lower", "upper"]))
    rows += [
        [
            "Peak memory",
            f"{base.megabytes:,.0f} MB",
            f"under {MAX_MEGABYTES} MB: {verdict(base.megabytes < MAX_MEGABYTES)}",
        ],
        [
            f"Growth in time with {GROWTH} times the respondents",
            f"{growth:.1f}",
            f"at most {GROWTH}: {verdict(growth <= GROWTH)}",
        ],
        [
            f"States with a weight and interval, of {WIDE.states:,}",
            f"{complete:,}",
            f"all: {verdict(complete == WIDE.states)}",
        ],
    ]
    return markdown(["Measure", "Result", "Target"], rows)


def _weights(cost: Cost) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(cost.output), index_col="state")


if __name__ == "__main__":
    main()
