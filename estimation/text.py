"""Pieces of messages."""

from collections.abc import Sequence

MAX_LISTED = 8


def quote(text: str) -> str:
    """A user's text for a message: short, on one line and without control characters."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def printable(text: str) -> str:
    """Users' text with nothing left in it that a terminal would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def some(items: Sequence[object], shown: int = 5) -> str:
    listed = ", ".join(str(item) for item in items[:shown])
    return listed if len(items) <= shown else f"{listed} and {len(items) - shown:,} more"


def listing(names: Sequence[str]) -> str:
    """For warnings about states, which have more room."""
    return some(names, MAX_LISTED)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
