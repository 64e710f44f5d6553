"""Progress on standard error: a bar on a terminal, and a few plain lines in a log."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from estimation.settings import Progress

BAR_WIDTH = 30
QUIET_SECONDS = 5.0  # before the first plain line, and between lines
LINE_STEP = 0.2


@contextmanager
def shown_progress() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield _Lines()
        return
    try:
        _draw(_bar(0))
        yield lambda share: _draw(_bar(share))
    finally:
        _draw(" " * len(_bar(0)))


def _bar(share: float) -> str:
    return f"Estimating [{'#' * int(share * BAR_WIDTH):-<{BAR_WIDTH}}] {share:4.0%}"


def _draw(text: str) -> None:
    print(f"\r{text}\r", end="", file=sys.stderr, flush=True)


class _Lines:
    def __init__(self) -> None:
        self._last_time = monotonic()
        self._next_share = 0.0

    def __call__(self, share: float) -> None:
        if share >= self._next_share and monotonic() - self._last_time >= QUIET_SECONDS:
            print(f"Estimating: {share:.0%} done", file=sys.stderr, flush=True)
            self._last_time, self._next_share = monotonic(), share + LINE_STEP
