"""What a reader must know about an estimate: notes on single states, warnings on the whole."""

from collections import defaultdict

import pandas as pd

from estimation.arrays import Mask
from estimation.text import listing


class Remarks:
    def __init__(self, states: pd.Index) -> None:
        self._states = states
        self._notes: dict[str, list[str]] = defaultdict(list)
        self.warnings: list[str] = []

    def note(self, which: Mask, text: str) -> None:
        """Put a sentence in the `note` of each of these states."""
        for state in self._states[which]:
            self._notes[state].append(text)

    def warn(self, text: str, which: Mask | None = None) -> None:
        """Add a warning. With `which`, it ends by naming those states, and needs at least one."""
        if which is None:
            self.warnings.append(text)
        elif which.any():
            self.warnings.append(f"{text}: {listing(self._states[which].tolist())}.")

    def notes(self) -> list[str]:
        return [" ".join(self._notes[state]) for state in self._states]
