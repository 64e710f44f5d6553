"""`healthweights map`: utilities in, weights out."""

import argparse
import json
import re
from collections.abc import Sequence

from estimation.answers.writing import csv_text
from estimation.eq5d.mapping import DEFAULT_MAP_REFERENCE, MAP_REFERENCES, map_utilities
from estimation.output import FORMATS

_NEGATIVE = re.compile(r"-([\d.,]|inf|nan)", re.IGNORECASE)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="healthweights map",
        description="Turn EQ-5D utilities into disability weights by a published curve.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add(
        "utilities", nargs="+", metavar="UTILITY", help="1 is full health; below 0, worse than dead"
    )
    add(
        "--reference",
        choices=MAP_REFERENCES,
        default=DEFAULT_MAP_REFERENCE,
        help="the scale of the weights (default: %(default)s)",
    )
    add("--format", choices=FORMATS, default="table", help="(default: %(default)s)")
    # Without the space, argparse takes -1e-3 or -0,2 for an option.
    words = [f" {word}" if _NEGATIVE.match(word) else word for word in argv[1:]]
    return parser.parse_intermixed_args(words)


def mapped_text(options: argparse.Namespace) -> str:
    mapped = map_utilities(options.utilities, options.reference)
    if options.format == "csv":
        return csv_text(mapped.weights)
    if options.format == "json":
        return json.dumps(mapped.as_json(), indent=2, allow_nan=False) + "\n"
    rows = (
        f"{utility:z7.4f}  {weight:6.4f}  {note}".rstrip()
        for utility, weight, note in mapped.weights.itertuples(index=False)
    )
    return "\n".join(["utility  weight  note", *rows, ""])
