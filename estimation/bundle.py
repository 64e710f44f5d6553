"""A reproduction bundle: de-identified answers, and the one command that fits them again."""

import hashlib
import io
import shlex
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from estimation.answers.tables import COLUMNS, ORDER_UNKNOWN, Answers
from estimation.answers.writing import csv_text, states_table
from estimation.groups import find_groups
from estimation.methods import METHODS
from estimation.published import REFERENCES
from estimation.settings import BOOTSTRAP, Settings

# Of the other columns, a bundle holds only the one that forms the groups.
KEPT = ("source", "position", "step", "seconds", "design", ORDER_UNKNOWN)
SUMS = "SHA256SUMS"
OUT = "results"


@dataclass(frozen=True)
class Inputs:
    files: dict[str, bytes]
    command: str

    @property
    def sums(self) -> bytes:
        """As `sha256sum` writes them."""
        digests = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        return "".join(f"{digests[name]}  {name}\n" for name in sorted(digests)).encode()

    @property
    def hash(self) -> str:
        return hashlib.sha256(self.sums).hexdigest()

    def zipped(self, beside: Mapping[str, str]) -> bytes:
        files = self.files | {SUMS: self.sums} | {n: text.encode() for n, text in beside.items()}
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
        return buffer.getvalue()


def reproduction(
    answers: Answers, settings: Settings, coefficients: Mapping[str, float] | None = None
) -> Inputs:
    """`coefficients` are those of the value set, unless it is a shipped one."""
    tables = {"states": states_table(answers.states), **de_identified(answers, settings)}
    words = ["healthweights", "estimate", *(f"{name}.csv" for name in tables)]
    words += ["--method", settings.method, "--draws", str(settings.draws)]
    words += ["--seed", str(settings.seed)]
    if settings.reference and settings.reference.name in REFERENCES:
        words += ["--reference", settings.reference.name]
    elif settings.reference:
        tables["reference"] = settings.reference.table.rename_axis("state").reset_index()
        words += ["--reference", "reference.csv"]
    if coefficients:
        tables["value-set"] = pd.DataFrame(coefficients.items(), columns=["term", "coefficient"])
        words += ["--value-set", "value-set.csv"]
    elif settings.value_set:
        words += ["--value-set", settings.value_set.name]
    if settings.intervals != BOOTSTRAP:
        words += ["--intervals", settings.intervals]
    words += ["--by", settings.by] if settings.by else []
    words += ["--monotone"] * settings.monotone + ["--robust"] * settings.robust
    files = {f"{name}.csv": csv_text(table).encode() for name, table in tables.items()}
    return Inputs(files, shlex.join([*words, "--out", OUT]))


def de_identified(answers: Answers, settings: Settings) -> dict[str, pd.DataFrame]:
    """Respondents are renumbered in their old order, which the bootstrap's draws follow."""
    codes = sorted(
        {code for table in answers.tables.values() for code in table["respondent"].unique()}
    )
    numbers = {code: f"r{number:07}" for number, code in enumerate(codes, start=1)}
    kind = METHODS[settings.method].kinds[0]
    grouped = [find_groups(answers, settings.by, kind).column] if settings.by else []
    tables = {}
    for kind, table in answers.tables.items():
        columns = [
            name for name in dict.fromkeys([*COLUMNS[kind], *KEPT, *grouped]) if name in table
        ]
        tables[kind] = table[columns].assign(respondent=table["respondent"].map(numbers))
    return tables
