"""IHME's disability weight downloads, rewritten into our own layouts.

Their rows are sequelae, so a health state repeats, and many rows are no state at all.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from estimation.answers import cells, columns, limits
from estimation.answers.ihme_keys import key_for, starter_state
from estimation.answers.layouts import Layout, squash
from estimation.answers.sheet import Sheet
from estimation.answers.states import REFERENCE_LAYOUTS, STATES_LAYOUTS
from estimation.errors import InputError
from estimation.text import quote, some

MAX_ROWS = 50_000
_NAME, _DESCRIPTION = "health_state_name", "health_state_lay_description"
LAYOUT = Layout(
    "states",
    (_NAME, _DESCRIPTION, "mean"),
    ("lower", "upper"),
    {
        "health_state": _NAME,
        **dict.fromkeys(("lay_description", "health_state_description"), _DESCRIPTION),
        **dict.fromkeys(("disability_weight", "disability_weights", "dw", "weight"), "mean"),
        **dict.fromkeys(("disability_weight_95_ui", "disability_weight_95_ci"), "mean"),
        **dict.fromkeys(("mean_disability_weight", "disability_weight_mean"), "mean"),
        **dict.fromkeys(("lower_bound", "lower_ui", "disability_weight_lower"), "lower"),
        **dict.fromkeys(("upper_bound", "upper_ui", "disability_weight_upper"), "upper"),
    },
)

_NUMBER = r"(\d*[.,]?\d+(?:[eE]-?\d+)?)"
_DASHES = r"\-\u2010-\u2015\u2212"
_WITH_INTERVAL = re.compile(
    rf"{_NUMBER} ?[(\[] ?{_NUMBER} ?(?:[{_DASHES};]|to|, ) ?{_NUMBER} ?[)\]]"
)
_PLACEHOLDER = re.compile(r"\(.*\)\.?|\W*|standard\.?|(custom|combined) (dw|disability).*", re.I)
# The published files hold no-break spaces that were decoded wrongly, once or twice.
_GARBLED_SPACE = re.compile(r"(?:\xc3\u201a)?\xc2(?=\s|$)")
_OVER_MONTHS = re.compile(r"\b(months?|years?|every week)\b", re.I)
_FOR_DAYS = re.compile(r"\b(for|lasts?|lasting) (\w+ ){1,3}(days?|weeks?)\b(?! (a|each|every)\b)")
_LASTING = re.compile(r"long.term|chronic|amputation|congenital|permanent|intellectual", re.I)
_PASSING = re.compile(r"short.term|\bacute\b|admission", re.I)
_ROUNDING = 0.00051  # workbooks give three decimals


@dataclass(frozen=True)
class _Entry:
    row: int
    name: str
    description: str
    weight: float
    lower: float
    upper: float


def as_states(sheet: Sheet) -> Sheet:
    entries = _one_per_state(sheet, same_wording=True)
    records = []
    for key, entry in entries.items():
        ours = starter_state(entry.name)
        records.append(
            {
                "key": key,
                "name": entry.name,
                "description": _sentence(entry.description),
                "reference_weight": _text(entry.weight),
                "category": ours.category if ours else "",
                "series": ours.series if ours else "",
                "severity_rank": str(ours.severity_rank or "") if ours else "",
                "framings": _framings(entry, ours.framings if ours else None),
            }
        )
    return _rewritten(sheet, STATES_LAYOUTS[0], entries, records)


def as_reference(sheet: Sheet) -> Sheet:
    entries = _one_per_state(sheet, same_wording=False)
    records = [
        {"state": key, "weight": _text(e.weight), "lower": _text(e.lower), "upper": _text(e.upper)}
        for key, e in entries.items()
    ]
    return _rewritten(sheet, REFERENCE_LAYOUTS[0], entries, records)


def _one_per_state(sheet: Sheet, *, same_wording: bool) -> dict[str, _Entry]:
    limits.check_limit(sheet.name, len(sheet), MAX_ROWS, "rows", "Give the file as published.")
    _skip_what_is_no_state(sheet)
    by_key: dict[str, list[_Entry]] = defaultdict(list)
    for entry in _entries(sheet):
        by_key[key_for(entry.name)].append(entry)
    kept = {}
    for key, group in by_key.items():
        weighted = [entry for entry in group if not np.isnan(entry.weight)] or group
        if np.ptp([entry.weight for entry in weighted]) > _ROUNDING:
            conflict = "weights"
        elif same_wording and len({squash(entry.description) for entry in group}) > 1:
            conflict = "descriptions"
        else:
            kept[key] = weighted[0]
            continue
        rows = np.isin(sheet.rows, [entry.row for entry in group])
        sheet.skip(rows, f"conflicting {conflict} for {quote(group[0].name)}, which is left out")
    repeats = ~np.isin(sheet.rows, [entry.row for entry in kept.values()])
    sheet.skip(repeats, "a repeat of another row's health state")
    if not kept:
        problem = f"{sheet.name} has no usable health state. Give IHME's file as published."
        raise InputError("\n".join([problem, *sheet.notes]))
    new = [key for key, entry in kept.items() if not starter_state(entry.name)]
    sheet.note(
        f"read as IHME's download. Health states: {len(kept):,}, of which "
        f"{len(kept) - len(new):,} have the starter catalogue's keys."
        + (f" New keys: {some(new)}." if new else "")
    )
    return kept


def _skip_what_is_no_state(sheet: Sheet) -> None:
    for column in (_NAME, _DESCRIPTION, "mean"):
        sheet.columns[column] = cells.convert(
            sheet[column], lambda text: " ".join(_GARBLED_SPACE.sub("", text).split())
        )
    combined = cells.where(sheet[_DESCRIPTION], lambda text: re.match(r"(?i)\W*combined", text))
    sheet.skip(combined, "a combined weight of several states")
    sheet.skip(columns.missing(sheet, _DESCRIPTION), "no description")
    placeholders = cells.where(sheet[_DESCRIPTION], _PLACEHOLDER.fullmatch)
    sheet.skip(placeholders, "a placeholder for a description")
    sheet.skip(cells.where(sheet[_NAME], lambda name: not squash(name)), "no health state name")


def _entries(sheet: Sheet) -> list[_Entry]:
    figures = ("mean", "lower", "upper")
    split = []
    for row in zip(*(sheet[column] for column in figures), strict=True):
        match = _WITH_INTERVAL.fullmatch(row[0].replace("\xb7", "."))
        split.append(
            [re.sub(rf"^[{_DASHES}]+$", "", text) for text in (match.groups() if match else row)]
        )
    expected = "a weight from 0 to 1, such as 0.25 or 0.25 (0.2-0.3)"
    numbers = []
    with sheet.collecting():
        for index, column in enumerate(figures):
            texts = [row[index] for row in split]
            sheet.columns[column] = cells.from_codes(np.arange(len(texts)), texts)
            numbers.append(columns.numbers(sheet, column, expected, 0, 1, default=np.nan).tolist())
    rows = zip(sheet.rows.tolist(), sheet[_NAME], sheet[_DESCRIPTION], *numbers, strict=True)
    return [_Entry(*row) for row in rows]


def _sentence(description: str) -> str:
    """IHME's descriptions go on from a subject that the file leaves out."""
    if not re.match(r"(this|the|a) person\b", description, re.I):
        description = f"This person {description[0].lower()}{description[1:]}"
    description = re.sub(r" (?=[,.;](?: |$))", "", description[0].upper() + description[1:])
    return description if description.endswith((".", "!", "?")) else f"{description}."


def _framings(entry: _Entry, ours: str | None) -> str:
    """What happens over months cannot be said to last a week, nor a few days for life."""
    if ours in ("chronic", "temporary"):
        return ours
    if _OVER_MONTHS.search(entry.description) or (not ours and _LASTING.search(entry.name)):
        return "chronic"
    if _FOR_DAYS.search(entry.description) or (not ours and _PASSING.search(entry.name)):
        return "temporary"
    return "both"


def _text(number: float) -> str:
    return "" if np.isnan(number) else repr(number)


def _rewritten(
    sheet: Sheet, layout: Layout, entries: dict[str, _Entry], records: list[dict[str, str]]
) -> Sheet:
    order = np.arange(len(records))
    table = {name: cells.from_codes(order, [row[name] for row in records]) for name in records[0]}
    rows = np.array([entry.row for entry in entries.values()])
    return replace(sheet, layout=layout, columns=table, rows=rows, headings={n: n for n in table})
