"""Stata and SPSS files, with value labels in place of their codes."""

import io
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from estimation.answers import cells, limits
from estimation.answers.layouts import Layout, find_header
from estimation.answers.sheet import Sheet, build_sheet
from estimation.answers.sources import Upload
from estimation.errors import InputError


def read_statistics_file(upload: Upload, layouts: Sequence[Layout], program: str) -> Sheet:
    """A Stata or SPSS file. Rows are numbered from 1, as those programs number them."""
    import pyreadstat

    read = pyreadstat.read_dta if program == "Stata" else pyreadstat.read_sav
    wide = any(layout.wide for layout in layouts)
    try:
        _, meta = read(io.BytesIO(upload.content), metadataonly=True)
        limits.check_shape(upload.name, meta.number_rows or 0, len(meta.column_names), wide=wide)
        header = [name or "" for name in meta.column_names]
        _, layout = find_header(upload.name, [header], layouts)
        frame, meta = read(io.BytesIO(upload.content), row_limit=limits.MAX_ROWS + 1)
    except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
        raise InputError(
            f"{upload.name} is not a readable {program} file ({error}). Save it again, or as CSV."
        ) from None
    limits.check_shape(upload.name, *frame.shape, wide=layout.wide)
    body, label_codes = [], {}
    for variable, column in zip(frame, layout.names(header), strict=True):
        codes, values = pd.factorize(frame[variable], use_na_sentinel=False)
        if meta.readstat_variable_types.get(variable) == "float":
            # Stata's default type has 7 digits: widened, 0.1 would read 0.10000000149.
            values = [float(str(np.float32(v))) if isinstance(v, float) else v for v in values]
        labels = _labels(meta.variable_value_labels.get(variable, {}))
        texts = [cells.as_text(value) for value in values]
        body.append(cells.from_codes(codes, [labels.get(text, text) for text in texts]))
        label_codes[column] = {label: code for code, label in labels.items()}
    sheet = build_sheet(upload.name, layout, header, body, 1)
    sheet.label_codes = label_codes
    return sheet


def _labels(by_value: dict[Any, str]) -> dict[str, str]:
    """Labels by code. Codes that share a label stay distinct."""
    labels = {
        cells.as_text(code): cells.as_text(label)
        for code, label in by_value.items()
        if cells.as_text(label)
    }
    uses = Counter(labels.values())
    return {code: text if uses[text] == 1 else f"{text} ({code})" for code, text in labels.items()}
