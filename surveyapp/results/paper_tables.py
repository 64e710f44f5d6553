"""A paper's tables of respondents and of weights, to read and as files. All come from the fit."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from estimation.report.numbers import EMPTY, count, interval, number, percent
from estimation.report.parts import Heading, Table
from surveyapp.results.models import Fit

FUNNEL = {
    "invited": "Invited",
    "arrived": "Reached the survey",
    "no_consent": "Did not consent",
    "screened_out": "Not eligible",
    "quota_full": "Quota already full",
    "withdrawn": "Withdrew",
    "unfinished": "Did not finish",
    "finished": "Finished",
    "imported": "Imported and analysed",
    "analysed": "Analysed",
}
RATES = "Rates"
ALL = "All"

Samples = list[dict[str, Any]]
Cell = tuple[int | None, float | None]  # a number of people, and their share


def response_rate(samples: Samples) -> float | None:
    """Known only where everyone was invited: nobody counts those who pass a link by."""
    if not samples or not all(sample["invited"] for sample in samples):
        return None
    return total(samples, "finished") / total(samples, "invited")


def completion_rate(samples: Samples) -> float | None:
    began = sum(total(samples, stage) for stage in ("finished", "unfinished", "withdrawn"))
    return total(samples, "finished") / began if began else None


def total(samples: Samples, stage: str) -> int:
    return sum(int(sample[stage]) for sample in samples)


def _respondent_rows(fit: Fit) -> tuple[list[str], list[tuple[str, str, list[Cell]]]]:
    samples = fit.account["samples"]
    apart = samples if len(samples) > 1 else []
    columns = [*([sample] for sample in apart), samples]
    rows: list[tuple[str, str, list[Cell]]] = [
        ("Recruitment", label, [(total(column, stage), None) for column in columns])
        for stage, label in FUNNEL.items()
        if total(samples, stage)
    ]
    rates: dict[str, Callable[[Samples], float | None]] = {
        "Response rate (finished, of those invited)": response_rate,
        "Completion rate (finished, of those eligible who began)": completion_rate,
    }
    for label, rate in rates.items():
        if any(rate(column) is not None for column in columns):
            rows.append((RATES, label, [(None, rate(column)) for column in columns]))
    for characteristic in fit.account["characteristics"]:
        for label, counts in characteristic["rows"]:
            cells = [_among_analysed(counts, column) for column in columns]
            rows.append((characteristic["title"], label, cells))
    return [*(sample["name"] for sample in apart), ALL], rows


def _among_analysed(counts: dict[str, int], samples: Samples) -> Cell:
    people, analysed = sum(counts.get(s["id"], 0) for s in samples), total(samples, "analysed")
    return people, people / analysed if analysed else None


def respondents_table(fit: Fit) -> Table:
    names, rows = _respondent_rows(fit)
    caption = "Recruitment, then the number (%) of those analysed who gave each answer"
    lines = [(group, [label, *map(_printed, cells)]) for group, label, cells in rows]
    return Table(caption, ["Respondents", *names], _grouped(lines))


def _printed(cell: Cell) -> str:
    people, share = cell
    if people is None:
        return percent(share, 1)
    return count(people) if share is None else f"{count(people)} ({percent(share, 1)})"


def respondents_frame(fit: Fit) -> pd.DataFrame:
    names, rows = _respondent_rows(fit)
    headings = [f"{name} ({unit})" for name in names for unit in ("n", "%")]
    lines = [
        [group, label, *(x for n, share in cells for x in (n, share and round(100 * share, 1)))]
        for group, label, cells in rows
    ]
    return pd.DataFrame(lines, columns=["characteristic", "answer", *headings], dtype=object)


def weights_frame(fit: Fit) -> pd.DataFrame:
    """In the order of the study's states, with each category kept together."""
    table, states = fit.weights_table().set_index("state"), fit.account["states"]
    known = pd.DataFrame(states, columns=["state", "name", "category"]).set_index("state")
    order = [*known.index.intersection(table.index), *table.index.difference(known.index)]
    scores = table["weight"].isna().all() and table["score"].notna().any()
    values = ["score", "score_lower", "score_upper"] if scores else ["weight", "lower", "upper"]
    frame = known.reindex(order).join(table.reindex(columns=[*values, "answers", "note"]))
    frame = frame.reset_index().fillna({"category": ""})
    frame["name"] = frame["name"].fillna(frame["state"])
    frame = frame.iloc[pd.factorize(frame["category"])[0].argsort(kind="stable")]
    return frame[["category", "state", "name", *values, "answers", "note"]]


def weights_tables(fit: Fit) -> list[Table]:
    """The weights, and the notes that their rows refer to."""
    frame = weights_frame(fit)
    noun = frame.columns[3].capitalize()
    notes = {text: str(at) for at, text in enumerate(filter(None, frame["note"].unique()), 1)}
    unnamed = "Other" if frame["category"].any() else ""
    lines = [
        (
            category or unnamed,
            [name, number(value), interval(lower, upper), count(answers)]
            + ([notes.get(note, "")] if notes else []),
        )
        for category, _, name, value, lower, upper, answers, note in frame.to_numpy()
    ]
    caption = f"{noun}s of the health states. A dash ({EMPTY}) means no estimate"
    headings = ["State", noun, "95% interval", "Answers", *(["Note"] if notes else [])]
    meanings = Table("Notes", ["Note", "Meaning"], [(at, n) for n, at in notes.items()], (0, 1))
    return [Table(caption, headings, _grouped(lines)), *([meanings] if notes else [])]


def _grouped(lines: list[tuple[str, list[str]]]) -> list[Any]:
    rows: list[Any] = []
    last = ""
    for group, cells in lines:
        if group != last:
            rows.append(Heading(group))
        rows.append(cells)
        last = group
    return rows


FRAMES = {"respondents": respondents_frame, "weights": weights_frame}


def table_frame(fit: Fit, name: str) -> pd.DataFrame:
    """One of FRAMES. A file of simulated results says so in every row."""
    frame = FRAMES[name](fit)
    return frame.assign(source="simulated") if fit.simulated else frame
