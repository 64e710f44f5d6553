"""Which of our states one of IHME's names means."""

import csv
import hashlib
import re
from functools import cache
from pathlib import Path

from estimation.answers.limits import MAX_KEY_LENGTH
from estimation.answers.reading import read_sheet
from estimation.answers.states import STATES_LAYOUTS, parse_states
from estimation.answers.tables import StateInfo

_CATALOGUES = Path(__file__).parents[1] / "data" / "catalogues"
_SIGNS = {
    "≥": ">=",
    "≤": "<=",
    ">=": " at least ",
    "<=": " at most ",
    ">": " over ",
    "<": " under ",
}


def starter_state(name: str) -> StateInfo | None:
    return _by_name().get(_normalised(name))


def key_for(name: str) -> str:
    """The starter catalogue's key, or else one that depends on the name alone."""
    if state := starter_state(name):
        return state.key
    key = "-".join(_words(name))
    if len(key) <= MAX_KEY_LENGTH:
        return key
    return f"{key[: MAX_KEY_LENGTH - 9]}-{hashlib.sha256(key.encode()).hexdigest()[:8]}"


def _words(name: str) -> list[str]:
    for sign, words in _SIGNS.items():
        name = name.replace(sign, words)
    return re.findall(r"[^\W_]+", re.sub(r"['\u2019]s\b", "", name.casefold()))


def _normalised(name: str) -> tuple[str, ...]:
    """Without word order, and with British and American spellings made alike."""
    return tuple(sorted(re.sub("[ao]e", "e", word).replace("iz", "is") for word in _words(name)))


@cache
def _by_name() -> dict[tuple[str, ...], StateInfo]:
    states = parse_states(read_sheet(_CATALOGUES / "starter.csv", STATES_LAYOUTS)).states
    by_key = {state.key: state for state in states}
    with (_CATALOGUES / "ihme-names.csv").open(encoding="utf-8", newline="") as file:
        aliases = {_normalised(row["name"]): by_key[row["key"]] for row in csv.DictReader(file)}
    return {_normalised(state.name): state for state in states} | aliases
