"""The utility of every profile, from a value set's coefficients or its own list of profiles."""

import re
from collections.abc import Mapping
from itertools import product

import numpy as np

from estimation.answers.layouts import squash
from estimation.arrays import Floats
from estimation.errors import InputError
from estimation.text import listing, quote

DIMENSION_CODES = ("MO", "SC", "UA", "PD", "AD")
LOWEST_UTILITY = -5  # well under any published value set's, so a wrong scale is caught
ROUNDING = 1e-9
_SYNONYMS = {"FullHealth": "StartValue", "AtLeastOne2Or3": "Intercept", "N3": "AtLeastOne3"}
_TERMS = [
    *("StartValue", "Intercept", "AtLeastOne3", "N4"),
    *(f"{code}{level}" for code in DIMENSION_CODES for level in range(1, 6)),
]
_BY_SPELLING = {squash(name): _SYNONYMS.get(name, name) for name in (*_TERMS, *_SYNONYMS)}
TERMS_ALLOWED = (
    "Write MO, SC, UA, PD or AD with a level (such as MO2), StartValue, Intercept, "
    "AtLeastOne3 or N4. For a model with other terms, list every profile and its utility."
)


def standard_term(text: str) -> str | None:
    return _BY_SPELLING.get(squash(text))


def from_coefficients(name: str, coefficients: Mapping[str, float]) -> Floats:
    """An array with an axis per dimension, of three or five levels."""
    terms: dict[str, float] = {}
    for text, value in coefficients.items():
        term = standard_term(text)
        if term is None:
            raise InputError(f"{name}: {quote(text)} is not a known term. {TERMS_ALLOWED}")
        if term in terms:
            raise InputError(f"{name}: the term {term} is given twice, once as {quote(text)}.")
        terms[term] = value
    size = 5 if any(term[-1] in "45" for term in terms) else 3
    needed = [f"{code}{level}" for code in DIMENSION_CODES for level in range(2, size + 1)]
    if lacking := [term for term in needed if term not in terms]:
        raise InputError(f"{name}: a {size}-level value set also needs {listing(lacking)}.")
    if size == 5 and "AtLeastOne3" in terms:
        raise InputError(f"{name}: AtLeastOne3 (N3) belongs only in a 3-level value set.")

    levels = np.indices((size,) * 5) + 1
    worst = levels.max(axis=0)
    table = np.full(worst.shape, float(terms.get("StartValue", 1)))
    for term, from_level in (("Intercept", 2), ("AtLeastOne3", 3), ("N4", 4)):
        table += terms.get(term, 0) * (worst >= from_level)
    for code, level in zip(DIMENSION_CODES, levels, strict=True):
        table += np.array([terms.get(f"{code}{n}", 0) for n in range(size + 1)])[level]
    return _checked(name, table, "Coefficients are added, so write losses as negative numbers.")


def from_utilities(name: str, utilities: Mapping[str, float]) -> Floats:
    """The same array, from all 243 or 3,125 profiles."""
    digits = "12345" if re.search("[45]", "".join(utilities)) else "123"
    profiles = ["".join(levels) for levels in product(digits, repeat=5)]
    if lacking := [profile for profile in profiles if profile not in utilities]:
        raise InputError(
            f"{name}: a {len(digits)}-level value set needs all {len(profiles):,} profiles, "
            f"and lacks {listing(lacking)}."
        )
    table = np.array([utilities[profile] for profile in profiles], dtype=float)
    return _checked(name, table.reshape((len(digits),) * 5), "Give utilities, not weights.")


def _checked(name: str, table: Floats, remedy: str) -> Floats:
    best, worst = table.flat[0], table.flat[-1]
    if not (worst < best and table.min() >= LOWEST_UTILITY and table.max() <= 1 + ROUNDING):
        raise InputError(
            f"{name}: this gives {best:.4g} to full health and {worst:.4g} to the worst profile, "
            f"with a range of {table.min():.4g} to {table.max():.4g}. Utilities fall from at most "
            f"1, with 0 for dead, to no less than {LOWEST_UTILITY}. {remedy}"
        )
    return table
