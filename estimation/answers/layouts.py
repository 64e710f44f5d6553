"""Recognising a header row by the columns that it names."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from estimation.answers.limits import HEADER_SEARCH_ROWS
from estimation.errors import InputError


def column_name(heading: str) -> str:
    """The name under which a column is kept: ` Age Group ` becomes `age_group`."""
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFKC", heading).lower()).strip("_")


def squash(text: str) -> str:
    """What is left of a heading or a code without letter case, spacing and punctuation."""
    return column_name(text).replace("_", "")


@dataclass(frozen=True)
class Layout:
    """One way to lay out a kind of file."""

    kind: str
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)  # other heading -> column
    skipped: bool = False  # recognised only to be left out, so never read or suggested
    wide: bool = False  # may have a column for each draw

    def names(self, header: Sequence[str]) -> list[str]:
        """A name for each heading. An alias counts only where the column itself is absent."""
        present = {squash(heading) for heading in header}
        known = {squash(name): name for name in (*self.required, *self.optional)}
        for alias, name in self.aliases.items():
            if squash(name) not in present:
                known[squash(alias)] = name
        return [known.get(squash(heading), column_name(heading)) for heading in header]

    def missing(self, present: set[str]) -> list[str]:
        """The required columns that are not among these squashed headings."""
        aliased = {name for alias, name in self.aliases.items() if squash(alias) in present}
        return [n for n in self.required if squash(n) not in present and n not in aliased]


class NoHeader(InputError):
    """No row names the columns of any layout."""

    def __init__(self, message: str, closeness: float) -> None:
        super().__init__(message)
        self.closeness = closeness  # share of the nearest layout's columns that were found


def find_header(
    name: str, rows: Iterable[Sequence[str]], layouts: Sequence[Layout]
) -> tuple[int, Layout]:
    """The position of the first row that fits a layout, and the first layout that it fits."""
    nearest = None
    best = (0, 0.0)
    for position, row in zip(range(HEADER_SEARCH_ROWS), rows, strict=False):
        present = {squash(cell) for cell in set(row)}
        for layout in layouts:
            missing = layout.missing(present)
            if not missing:
                return position, layout
            found = 0 if layout.skipped else len(layout.required) - len(missing)
            if (fit := (found, found / len(layout.required))) > best:
                best, nearest = fit, (position, layout, missing)
    if nearest and best[1] >= 0.5:
        position, layout, missing = nearest
        raise NoHeader(
            f"{name}, row {position + 1}: the header has no column named "
            f"{' or '.join(missing)}. The {layout.kind} layout needs: "
            f"{', '.join(layout.required)}.",
            best[1],
        )
    usual = {layout.kind: layout for layout in reversed(layouts) if not layout.skipped}
    options = "".join(f"\n  {k}: {', '.join(usual[k].required)}" for k in sorted(usual))
    raise NoHeader(
        f"{name}: no header was recognised in the first {HEADER_SEARCH_ROWS} rows. "
        f"One row must name these columns:{options}",
        best[1],
    )
