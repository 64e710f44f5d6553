"""Searching and sorting the table of weights."""

from collections.abc import Callable
from typing import Any, NamedTuple

Row = dict[str, Any]

KEYS: dict[str, Callable[[Row], Any]] = {
    "name": lambda row: row["name"].casefold(),
    "weight": lambda row: row["weight"],
    "width": lambda row: row["width"],
    "score": lambda row: row["score"],
    "answers": lambda row: row["answers"],
}


class Heading(NamedTuple):
    order: str  # as aria-sort has it, or empty
    link: str  # the sort that a click asks for


def arranged(rows: list[Row], search: str, sort: str) -> list[Row]:
    """`sort` is one of KEYS, after "-" to descend. Rows without the figure always come last."""
    words = search.casefold().split()
    found = [
        row
        | {"width": None if None in (row["lower"], row["upper"]) else row["upper"] - row["lower"]}
        for row in rows
        if all(word in f"{row['name']} {row['state']}".casefold() for word in words)
    ]
    key = KEYS.get(sort.removeprefix("-"))
    if key is None:
        return found
    known = sorted((r for r in found if key(r) is not None), key=key, reverse=sort.startswith("-"))
    return known + [row for row in found if key(row) is None]


def headings(sort: str) -> dict[str, Heading]:
    def heading(name: str) -> Heading:
        if sort == name:
            return Heading("ascending", f"-{name}")
        if sort == f"-{name}":
            return Heading("descending", name)
        return Heading("", name if name == "name" else f"-{name}")

    return {name: heading(name) for name in KEYS}
