"""A table of text with its original row numbers: what every file format is turned into."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from estimation.answers import cells
from estimation.answers.layouts import Layout, squash
from estimation.errors import InputError
from estimation.text import quote, some

PROBLEMS_SHOWN = 10


@dataclass
class Sheet:
    name: str  # for messages
    layout: Layout
    columns: dict[str, pd.Categorical]  # trimmed text by column name; "" where blank
    rows: np.ndarray  # row numbers as a spreadsheet shows them
    headings: dict[str, str]  # each column's name as the file spells it
    notes: list[str] = field(default_factory=list)
    # Stata and SPSS: cells hold value labels, and this gives each label's code, by column.
    label_codes: dict[str, dict[str, str]] = field(default_factory=dict)
    _problems: list[tuple[int, str]] = field(default_factory=list)
    _problem_count: int = 0
    _collecting: bool = False

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    def __getitem__(self, column: str) -> pd.Categorical:
        """A column's cells. A column that the file lacks is blank."""
        return self.columns[column] if column in self else cells.constant("", len(self))

    def note(self, message: str) -> None:
        self.notes.append(f"{self.name}: {message}")

    def drop(self, unwanted: np.ndarray) -> None:
        if unwanted.any():
            keep = ~unwanted
            self.columns = {name: cells.select(c, keep) for name, c in self.columns.items()}
            self.rows = self.rows[keep]

    def skip(self, unwanted: np.ndarray, reason: str) -> None:
        """Drop rows, and count them in a note."""
        if rows := self.rows[unwanted].tolist():
            noun = "row" if len(rows) == 1 else "rows"
            self.note(f"skipped {len(rows):,} {noun} with {reason} ({noun} {some(rows)}).")
            self.drop(unwanted)

    def refuse(
        self, wrong: Sequence[bool] | np.ndarray, column: str, problem: str | Callable[[str], str]
    ) -> None:
        """Raise InputError if any row is wrong. `problem` may be a function of the cell."""
        positions = np.flatnonzero(wrong)
        self._problem_count += len(positions)
        for position in positions[:PROBLEMS_SHOWN]:
            row = int(self.rows[position])
            message = problem if isinstance(problem, str) else problem(self[column][position])
            place = f"{self.name}, row {row}, column {self.headings.get(column, column)}"
            self._problems.append((row, f"{place}: {message}"))
        if not self._collecting:
            self._raise_problems()

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Hold refusals back until the block ends, so that one error covers several columns."""
        self._collecting = True
        try:
            yield
        finally:
            self._collecting = False
        self._raise_problems()

    def _raise_problems(self) -> None:
        if not self._problems:
            return
        lines = [line for _, line in sorted(self._problems, key=lambda p: p[0])[:PROBLEMS_SHOWN]]
        if self._problem_count > len(lines):
            lines.append(f"... and {self._problem_count - len(lines):,} more.")
        self._problems, self._problem_count = [], 0
        raise InputError("\n".join(lines))


def build_sheet(
    name: str, layout: Layout, header: Sequence[str], body: Sequence[pd.Categorical], first_row: int
) -> Sheet:
    """Name the columns, and leave out the rows and columns that are not data."""
    rows = np.arange(first_row, first_row + len(body[0]))
    sheet = Sheet(name, layout, {}, rows, {})
    names = layout.names(header)
    for position, (column, heading, values) in enumerate(zip(names, header, body, strict=True)):
        if not column or re.fullmatch(r"unnamed_\d+", column):
            # R and pandas put row names in an unnamed first column.
            if position > 0 and any(cells.distinct(values)):
                sheet.note(f"column {position + 1} has no name and was left out.")
        elif column in sheet:
            raise InputError(
                f"{name}: two columns are both read as {column} ({quote(sheet.headings[column])} "
                f"and {quote(heading)}). Rename or delete one of them."
            )
        else:
            sheet.columns[column] = values
            sheet.headings[column] = " ".join(heading.split())
    sheet.drop(np.logical_and.reduce([cells.blank(c) for c in sheet.columns.values()]))
    sheet.drop(_qualtrics_rows(sheet))
    sheet.drop(_repeated_headers(sheet))
    return sheet


def _qualtrics_rows(sheet: Sheet) -> np.ndarray:
    """Under the header, Qualtrics puts a row of question texts and a row of import IDs."""
    unwanted = np.zeros(len(sheet), dtype=bool)
    for position in range(min(2, len(sheet))):
        if any(re.match(r'\{\s*"ImportId"', c[position]) for c in sheet.columns.values()):
            unwanted[: position + 1] = True
    return unwanted


def _repeated_headers(sheet: Sheet) -> np.ndarray:
    """Files that were joined end to end repeat their header."""
    repeated = np.ones(len(sheet), dtype=bool)
    for column in sorted(sheet.layout.required, key=lambda c: len(sheet[c].categories)):
        heading = squash(sheet.headings[column])
        repeated &= np.isin(
            sheet[column].codes,
            [i for i, text in enumerate(cells.distinct(sheet[column])) if squash(text) == heading],
        )
        if not repeated.any():
            break
    return repeated
