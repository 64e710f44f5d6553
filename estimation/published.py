"""The published weight sets and the catalogues of states that ship with the package."""

import os
from pathlib import Path

import pandas as pd

from estimation.answers.files import read_reference, read_states
from estimation.answers.tables import Reference, StateInfo
from estimation.eq5d.profiles import orthogonal_profiles, profile_state
from estimation.errors import InputError

_DATA = Path(__file__).parent / "data"

DEFAULT_REFERENCE = "gbd2013"
REFERENCES: dict[str, str] = {
    "gbd2010": (
        "Salomon et al. 2012, Lancet 380:2129, "
        "as reprinted in Ock et al. 2016, PLoS ONE 11:e0162478, Table 2"
    ),
    "gbd2013": "Salomon et al. 2015, Lancet Global Health 3:e712, Table 2",
    "europe2015": "Haagsma et al. 2015, Population Health Metrics 13:10, Table 3",
    "korea2016": "Ock et al. 2016, PLoS ONE 11:e0162478, Tables 2 and 4 (paired comparisons only)",
    "dutch1997": (
        "Stouthard et al. 1997, Disability Weights for Diseases in the Netherlands, "
        "Erasmus University Rotterdam, Appendix A (1 minus the printed value)"
    ),
}

CATALOGUES: dict[str, str] = {
    "starter": (
        "The 235 health states of GBD 2013, with lay descriptions that are model-written, "
        "have not been validated, and are not GBD's wording."
    ),
    "korea": (
        "The 235 health states of GBD 2013 and 25 EQ-5D-5L profiles from an orthogonal array of "
        "our own, not that of Ock et al. 2016. The descriptions are model-written, have not been "
        "validated, and are not GBD's or EuroQol's wording."
    ),
    "dutch": (
        "The 175 disease stages of Stouthard et al. 1997, with their EQ-5D+ profiles. The "
        "descriptions are model-written from the report's labels, and have not been validated."
    ),
}


def published_reference(name: str) -> Reference:
    """One of the weight sets in REFERENCES."""
    if name not in REFERENCES:
        raise InputError(
            f"There is no published reference called {name!r}. "
            f"Choose from: {', '.join(REFERENCES)}."
        )
    # The Dutch codes 51.1 and 51.10 are different states, so keys must stay text.
    table = pd.read_csv(
        _DATA / "references" / f"{name}.csv",
        dtype={"state": str, "weight": float, "lower": float, "upper": float},
    )
    return Reference(name, table.set_index("state"), REFERENCES[name])


def load_reference(name_or_path: str) -> Reference:
    """A published reference by name, or else the weights in the user's file."""
    if name_or_path in REFERENCES:
        return published_reference(name_or_path)
    # Unlike Path.is_file, this does not raise on a name too long for the file system.
    if not os.path.isfile(name_or_path):  # noqa: PTH113
        raise InputError(
            f"The reference {name_or_path!r} is neither a file nor a published set. "
            f"Give the path of a file, or one of: {', '.join(REFERENCES)}."
        )
    return read_reference(Path(name_or_path))


def catalogue(name: str) -> tuple[StateInfo, ...]:
    """The states of one of the CATALOGUES."""
    if name not in CATALOGUES:
        raise InputError(
            f"There is no catalogue called {name!r}. Choose from: {', '.join(CATALOGUES)}."
        )
    if name == "korea":
        return (*catalogue("starter"), *map(profile_state, orthogonal_profiles()))
    return tuple(read_states(_DATA / "catalogues" / f"{name}.csv").states)
