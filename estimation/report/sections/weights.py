"""Every state in rank order: by weight, or by score where there are no weights."""

import pandas as pd

from estimation.charts.weights import ranked_weights
from estimation.report.numbers import count, interval, number
from estimation.report.parts import Chart, Content, Mark, Results, Section, Table

RANKING_TITLE = "States in rank order"
MAX_NAMES = 30  # as many as fit on a printed page


def _scale(results: Results) -> tuple[pd.DataFrame, bool]:
    """The columns weight, lower and upper, and whether they hold scores."""
    table = results.weights
    scores = bool(table["weight"].isna().all() and table["score"].notna().any())
    columns = ["score", "score_lower", "score_upper"] if scores else ["weight", "lower", "upper"]
    return table.reindex(columns=columns).set_axis(["weight", "lower", "upper"], axis=1), scores


def ranking(_: None, results: Results) -> Content:
    table, scores = _scale(results)
    values = table["weight"].dropna()
    if values.empty:
        return Content(RANKING_TITLE, "No state has an estimate yet.")
    noun = "Scores" if scores else "Weights"
    low, high = (
        f"{number(values[key])} for “{results.name(key)}”"
        for key in (values.idxmin(), values.idxmax())
    )
    sentence = f"{noun} run from {low} to {high}."
    if scores:
        sentence += " A score orders the states and spaces them, but is not a disability weight."
    notes = results.weights["note"][values.index].value_counts()
    by_design = results.estimate["method"] == "scores"  # every state is noted as having no weight
    widespread = not by_design and bool(notes.max() > len(values) / 2)
    if widespread:
        sentence += f" Most carry this note: “{notes.index[0]}”"
    caption = f"{noun}, most severe state first"
    if len(values) > MAX_NAMES:
        caption += f". All {len(values):,} are drawn, and {MAX_NAMES} evenly spaced ones named"
    chart = Chart(
        "weights",
        caption,
        lambda: ranked_weights(
            table.reset_index(), results.names, max_names=MAX_NAMES, scores=scores
        ),
    )
    return Content(RANKING_TITLE, sentence, charts=[chart], concern=widespread)


def listing(_: None, results: Results) -> Content:
    table, scores = _scale(results)
    table = table.sort_values("weight", ascending=scores, kind="stable")
    full = results.weights.loc[table.index]
    low, high = (table.min().min(), table.max().max()) if scores else (0, 1)
    places = ((table - low) / (high - low or 1)).clip(0, 1)
    columns: dict[str, list[str | Mark]] = {
        "State": [results.name(key) for key in table.index],
        "Score" if scores else "Weight": [number(value) for value in table["weight"]],
    }
    if table["lower"].notna().any():
        columns["95% interval"] = list(map(interval, table["lower"], table["upper"]))
    columns["" if scores else "From 0 to 1"] = [_mark(*row) for row in places.to_numpy()]
    for column in full.columns.drop(["weight", "lower", "upper", "answers", "note"]):
        if full[column].notna().any() and not (scores and column.startswith("score")):
            heading = "SE of score" if column == "se" else column.replace("_", " ").capitalize()
            columns[heading] = [number(value) for value in full[column]]
    columns["Answers"] = [count(value) for value in full["answers"]]

    # Many states share a note, so each is printed once.
    notes = {text: str(at) for at, text in enumerate(full["note"].dropna().unique(), start=1)}
    if notes:
        columns["Note"] = [notes.get(text, "") for text in full["note"]]
    return Content(
        "Table of all states",
        tables=[
            Table("Most severe first", list(columns), list(zip(*columns.values(), strict=True))),
            Table("Notes", ["Note", "Meaning"], [(at, text) for text, at in notes.items()], (0, 1)),
        ],
    )


def _mark(at: float, lower: float, upper: float) -> Mark | str:
    if pd.isna(at):
        return ""
    return Mark(at, at if pd.isna(lower) else lower, at if pd.isna(upper) else upper)


RANKING = Section("ranking", ranking, always=True)
LISTING = Section("listing", listing, always=True)
