"""What a whole process costs, and a Markdown table to report it in. Needs Linux or macOS."""

import json
import os
import platform
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path


@dataclass(frozen=True)
class Cost:
    wall: float  # seconds
    cpu: float
    megabytes: float  # peak resident memory
    output: str


def measure(command: Sequence[str | Path]) -> Cost:
    # A process inherits its parent's peak memory, so a small one in between starts the command.
    done = subprocess.run([sys.executable, __file__, *command], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return Cost(**json.loads(done.stdout))


def machine() -> str:
    processor = platform.machine()
    if (details := Path("/proc/cpuinfo")).exists():
        names = (line for line in details.read_text().splitlines() if line.startswith("model name"))
        processor = next(names, processor).split(":")[-1].strip()
    return (
        f"{processor}, {os.cpu_count()} cores, {platform.system()}, "
        f"Python {platform.python_version()}"
    )


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def verdict(met: bool) -> str:
    return "met" if met else "missed"


def _run(command: list[str]) -> int:
    import resource

    start = time.perf_counter()
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    wall = time.perf_counter() - start
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps(asdict(Cost(wall, usage.ru_utime + usage.ru_stime, peak / 1e6, done.stdout))))
    return done.returncode


if __name__ == "__main__":
    sys.exit(_run(sys.argv[1:]))
