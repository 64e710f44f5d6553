"""Any utility as a weight, by the curve through the paper's published mean utilities."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit

from estimation.answers.columns import parse_number
from estimation.eq5d.curve import fit_mapping
from estimation.eq5d.review import note_doubts
from estimation.eq5d.tariffs import LOWEST_UTILITY
from estimation.eq5d.value_sets import DATA
from estimation.errors import InputError
from estimation.published import published_reference
from estimation.remarks import Remarks
from estimation.text import quote

MAP_REFERENCES = ("gbd2010", "gbd2013")
DEFAULT_MAP_REFERENCE = "gbd2013"
CAVEAT = (
    "Use with caution: this curve (Maertens de Noordhout et al. 2017) rests on one pilot of 27 "
    "states, a Belgian convenience sample and the Belgian 3L value set, and its authors found "
    "that utilities and GBD weights rank some states very differently."
)


@dataclass(frozen=True)
class Mapped:
    reference: str
    weights: pd.DataFrame  # utility, weight, note: a row for each utility, in the order given

    def as_json(self) -> dict[str, Any]:
        rows = [row | {"note": row["note"] or None} for row in self.weights.to_dict("records")]
        return {"reference": self.reference, "weights": rows, "warnings": [CAVEAT]}


def map_utilities(texts: Sequence[str], reference: str = DEFAULT_MAP_REFERENCE) -> Mapped:
    if reference not in MAP_REFERENCES:
        raise InputError(
            f"The published curve maps to {' or '.join(MAP_REFERENCES)}, not {quote(reference)}."
        )
    utilities = np.array([_utility(text.strip()) for text in texts], dtype=float)
    means = pd.read_csv(DATA / "published_means.csv", index_col="state")["utility"]
    known = published_reference(reference).table["weight"].loc[means.index]
    anchors = means.to_numpy(dtype=float)
    curve = fit_mapping(anchors, logit(known.to_numpy(dtype=float)), monotone=False)
    remarks = Remarks(pd.Index([str(place) for place in range(len(utilities))]))
    note_doubts(curve, utilities, anchors, remarks)
    columns = {"utility": utilities, "weight": expit(curve(utilities)), "note": remarks.notes()}
    return Mapped(reference, pd.DataFrame(columns))


def _utility(text: str) -> float:
    value = parse_number(text)
    if value is None or not LOWEST_UTILITY <= value <= 1:
        raise InputError(
            f"{quote(text)} is not a utility. Give a number such as 0.65: 1 is full health and "
            f"the most, 0 is dead, and worse than dead goes down to {LOWEST_UTILITY}."
        )
    return value
