"""Stouthard 1997: panels value indicators by person trade-off, and place other states by them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from estimation.answers.tables import RESERVED_KEYS
from estimation.arrays import Floats, Ints
from estimation.bootstrap import Refit
from estimation.dutch.indicators import SAME, Valuations, read_valuations
from estimation.dutch.placements import ENDS, FIRST_ROUND, read_placements, usable
from estimation.dutch.pto import PTO1, PTO2
from estimation.errors import TooFewAnswers
from estimation.method import Fit, Method
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings
from estimation.text import counted, listing

FEW_PER_STATE = 5  # panellists


@dataclass(frozen=True)
class Indicator:
    state: str
    panellists: int
    weight: float
    sd: float
    median: float


@dataclass(frozen=True)
class PanelSummary:
    panellists: int  # those whose trade-offs count
    unvarying: list[str]
    forms_differ: int
    indicators: list[Indicator]  # mildest first
    placers: int
    placed_states: int
    placements: int  # those fitted, which include the next two counts
    wrong_way_round: int
    not_neighbours: int
    off_the_scale: int  # left out, in any round, as they name a state with no indicator value


def fit(sample: Sample, settings: Settings, remarks: Remarks) -> Fit:
    meeting = _read_meeting(sample, remarks)
    rows = read_placements(sample.answers.table("placements"), meeting.values.mean())
    placed = usable(rows[rows["round"] == FIRST_ROUND])
    valued = meeting.values.stack().dropna().rename("value").reset_index()
    weights = _both_stages(sample, valued, placed)

    given = pd.concat([valued, placed[valued.columns]])
    by_state = given.astype({"value": float}).groupby("state")
    answers, people = (
        np.asarray(counts.reindex(sample.states, fill_value=0), dtype=np.intp)
        for counts in (by_state.size(), by_state["respondent"].nunique())
    )
    _remark_on_placements(sample, rows, placed, meeting.values.columns, remarks)
    _remark_on_thin_states(sample, people, remarks)
    spread = (by_state["value"].max() - by_state["value"].min()).reindex(sample.states).to_numpy()
    remarks.note(
        (people > 1) & (spread < SAME),
        "Every answer on it was the same, so its interval understates the uncertainty.",
    )
    return Fit(
        columns={"weight": weights(np.ones(len(sample.respondents)))},
        answers=answers,
        respondents=people,
        refit=weights,
        diagnostics={"panel": _summary(meeting, rows, placed)},
    )


def _read_meeting(sample: Sample, remarks: Remarks) -> Valuations:
    meeting = read_valuations(sample.answers.table("ratings"))
    if meeting.values.empty:
        cause = (
            f"Every panellist gave all indicators one value: {listing(meeting.unvarying)}."
            if meeting.unvarying
            else f"There are no ratings of task {PTO1} or {PTO2}."
        )
        raise TooFewAnswers(f"Too few answers: method panel needs person trade-offs. {cause}")
    if meeting.unvarying:
        remarks.warn(
            f"Left out the trade-offs of {counted(len(meeting.unvarying), 'panellist')} whose "
            f"values do not vary: {listing(meeting.unvarying)}. Their placements count."
        )
    if meeting.forms_differ:
        remarks.warn(
            f"PTO1 and PTO2 still disagree in {counted(meeting.forms_differ, 'final valuation')}, "
            "so the mean of the two values counts."
        )
    return meeting


def _both_stages(sample: Sample, valued: pd.DataFrame, placed: pd.DataFrame) -> Refit:
    """Weights, given how often each panellist counts. Placements follow the scale that results."""
    size = len(sample.states)
    keys = sample.states.append(pd.Index(list(ENDS)).difference(sample.states))
    ends, end_values = keys.get_indexer(list(ENDS)), list(ENDS.values())
    valuer, placer = (sample.respondent_numbers(rows["respondent"]) for rows in (valued, placed))
    indicator, state = (sample.state_numbers(rows["state"]) for rows in (valued, placed))
    milder, worse = (sample.state_numbers(placed[side]) for side in ("milder", "worse"))
    values = valued["value"].to_numpy(dtype=float)
    # Somebody who placed a state twice in the round still counts once.
    share = 1 / placed.groupby(["respondent", "state"])["round"].transform("size").to_numpy(float)

    def means(states: Ints, given: Floats, times: Floats) -> Floats:
        times = times * np.isfinite(given)
        total = np.bincount(states, times, len(keys))
        sums = np.bincount(states, times * np.nan_to_num(given), len(keys))
        return np.asarray(sums / np.where(total > 0, total, np.nan))

    def weights(counts: Floats) -> Floats:
        scale = means(indicator, values, counts[valuer])
        scale[ends] = end_values
        between = means(state, (scale[milder] + scale[worse]) / 2, counts[placer] * share)
        return np.clip(1 - np.where(np.isnan(scale), between, scale)[:size], 0, 1)

    return weights


def _remark_on_placements(
    sample: Sample, rows: pd.DataFrame, placed: pd.DataFrame, scale: pd.Index, remarks: Remarks
) -> None:
    lost = rows[rows["value"].isna()]
    if len(lost):
        unknown = sorted({*lost["milder"], *lost["worse"]} - {*scale, *ENDS})
        remarks.warn(
            f"Left out {counted(len(lost), 'placement')} beside a state that has no indicator "
            f"value: {listing(unknown)}."
        )
    remarks.note(
        sample.states.isin(lost["state"]),
        "Placements of it beside a state with no indicator value are left out.",
    )
    remarks.warn(
        "Placements of an indicator or an end of the scale are left out",
        sample.states.isin(rows["state"][rows["fixed"]]),
    )
    for flag, what in (("reversed", "the wrong way round"), ("apart", "not neighbours")):
        if len(odd := placed[placed[flag]]):
            which = sample.states.isin(odd["state"])
            remarks.note(which, f"Includes a placement whose indicators are {what}.")
            remarks.warn(
                f"In {counted(len(odd), 'placement')} the two indicators are {what} on the "
                "estimated scale, which may have moved since it was frozen. The midpoint still "
                "counts, for",
                which,
            )


def _remark_on_thin_states(sample: Sample, people: Ints, remarks: Remarks) -> None:
    lacking = (people == 0) & ~sample.states.isin(RESERVED_KEYS)
    remarks.note(lacking, "No estimate: it has no usable trade-off or first-round placement.")
    remarks.warn("With no usable trade-off or first-round placement, these get no weight", lacking)
    thin = (people > 1) & (people < FEW_PER_STATE)
    remarks.note(thin, f"Thin: fewer than {FEW_PER_STATE} panellists valued it.")
    remarks.warn(f"Fewer than {FEW_PER_STATE} panellists valued these states", thin)


def _summary(meeting: Valuations, rows: pd.DataFrame, placed: pd.DataFrame) -> PanelSummary:
    indicators = [
        Indicator(str(key), int(own.count()), own.mean(), own.std(), own.median())
        for key, own in (1 - meeting.values).items()
    ]
    return PanelSummary(
        len(meeting.values),
        meeting.unvarying,
        meeting.forms_differ,
        sorted(indicators, key=lambda indicator: indicator.weight),
        placed["respondent"].nunique(),
        placed["state"].nunique(),
        len(placed),
        int(placed["reversed"].sum()),
        int(placed["apart"].sum()),
        int(rows["value"].isna().sum()),
    )


METHOD = Method(
    "panel",
    "Expert panels: person trade-off and interpolation",
    ("ratings",),
    fit,
    tasks=(PTO1, PTO2, "vas"),
    optional=("placements",),
)
