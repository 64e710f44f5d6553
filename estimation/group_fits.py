"""Each group's own weights, by the method that gave the pool's."""

from dataclasses import replace

import pandas as pd

from estimation.answers.tables import Answers
from estimation.bootstrap import FEW_RESPONDENTS
from estimation.diagnostics.groups import GroupFit, group_scores
from estimation.diagnostics.results import GroupScores
from estimation.errors import TooFewAnswers
from estimation.fitting import fit_sample, part_of
from estimation.groups import NO_GROUP, Groups
from estimation.method import Method
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Progress, Settings
from estimation.text import counted, listing

FEW_PER_STATE = 10  # answers in which a typical state appears


def fit_groups(
    answers: Answers,
    groups: Groups,
    method: Method,
    settings: Settings,
    pool: pd.DataFrame,
    remarks: Remarks,
    progress: Progress | None,
) -> tuple[pd.DataFrame | None, GroupScores | None]:
    """The groups' weights in one table, and how their scores compare."""
    if not groups.names:
        remarks.warn(f"The column {groups.column} is blank throughout, so there are no groups.")
        return None, None
    parts = len(groups.names) + 1  # the pool was the first
    fits = [
        _fit_group(answers, groups, n, method, settings, pool, part_of(progress, n + 1, parts))
        for n in range(len(groups.names))
    ]
    ungrouped = int((groups.codes[method.kinds[0]] == NO_GROUP).sum())
    if ungrouped:
        remarks.warn(
            f"Answers with no {groups.column} ({ungrouped:,}) count in the pool but in no group."
        )
    if len(fits) == 1:
        remarks.warn(f"By {groups.column} there is one group, {fits[0].name}, and none to compare.")
    if thin := [fit.name for fit in fits if fit.thin]:
        remarks.warn(f"These groups have too few answers for reliable estimates: {listing(thin)}.")
    weighted = pool["weight"].notna().any()
    if failed := [fit.name for fit in fits if weighted and fit.weights["weight"].isna().all()]:
        remarks.warn(f"These groups get no weights, and their notes say why: {listing(failed)}.")
    if "NA" in groups.names:
        remarks.warn("NA counts as a group. If it means no answer, leave those cells empty.")
    table = pd.concat([fit.weights.assign(group=fit.name) for fit in fits], ignore_index=True)
    return table[["group", *pool.columns]], group_scores(groups.column, pool, fits, ungrouped)


def _fit_group(
    answers: Answers,
    groups: Groups,
    group: int,
    method: Method,
    settings: Settings,
    pool: pd.DataFrame,
    progress: Progress | None,
) -> GroupFit:
    own = groups.select(answers, group)
    rows = own.table(method.kinds[0])
    respondents = rows["respondent"].nunique()
    scarcest = min(own.table(kind)["respondent"].nunique() or respondents for kind in method.kinds)
    lacking = [kind for kind in method.kinds if own.table(kind).empty]
    own = replace(own, tables=own.tables | {kind: answers.table(kind) for kind in lacking})
    notes = [f"This group has no {kind} answers, so everybody's are used." for kind in lacking]
    sample = Sample(own, method.kinds + method.optional)
    absent = "No estimate: no answers in this group."
    try:
        alone = replace(settings, by=None)
        fitted = fit_sample(sample, method, alone, Remarks(sample.states), progress)
        weights = fitted.weights
        if attention := fitted.summaries.get("attention"):
            notes += [attention.meaning] * attention.concern + attention.doubts
    except TooFewAnswers as error:
        weights, absent = pool.iloc[:0], "No estimate."
        notes.append(str(error))

    weights = weights.set_index("state").reindex(pool["state"]).reset_index()
    weights = weights.reindex(columns=pool.columns)
    weights["answers"] = weights["answers"].fillna(0).astype(int)
    seen = weights["answers"][weights["answers"] > 0]
    thin = bool(scarcest < FEW_RESPONDENTS or seen.empty or seen.median() < FEW_PER_STATE)
    if thin:
        notes.append(
            f"Thin group: {counted(len(rows), 'answer')} from {counted(respondents, 'respondent')}."
        )
    weights["note"] = [" ".join([own, *notes]).strip() for own in weights["note"].fillna(absent)]
    return GroupFit(groups.names[group], respondents, len(rows), weights, thin, " ".join(notes))
