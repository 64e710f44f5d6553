"""How far each state's score varies between the surveys that were pooled."""

from dataclasses import dataclass

import numpy as np

from estimation.answers.layouts import column_name
from estimation.answers.tables import Answers
from estimation.arrays import Floats, Ints, Mask
from estimation.errors import FitFailed, TooFewAnswers
from estimation.groups import find_groups
from estimation.method import Fit
from estimation.pairs.scoring import fit_scores
from estimation.remarks import Remarks
from estimation.sample import Sample
from estimation.settings import Settings
from estimation.text import listing

# Only this column names surveys. Comparing sexes or framings must not move the weights.
SURVEY = "survey"


@dataclass(frozen=True)
class Survey:
    name: str
    fit: Fit
    respondents: Ints  # their numbers in the pooled sample
    states: Ints
    firm: Mask  # its states whose scores do not hang on the weak penalty

    def scores(self, counts: Floats | None) -> Floats:
        if counts is None:
            return self.fit.columns["score"]
        assert self.fit.refit is not None
        try:
            return self.fit.refit(counts[self.respondents])
        except FitFailed:
            return np.full(len(self.states), np.nan)


def find_surveys(
    sample: Sample, settings: Settings, scores: Floats, remarks: Remarks
) -> list[Survey]:
    """Each survey's own fit, or none if the spread is to be zero."""
    by = settings.by
    if by is None or column_name(by) != SURVEY:
        return []
    pairs = sample.answers.table("pairs")
    groups = find_groups(sample.answers, by)
    surveys, thin = [], []
    for number, name in enumerate(groups.names):
        part = pairs[groups.codes["pairs"] == number]
        own = Sample(Answers({"pairs": part}), ("pairs",))
        survey = _fit_survey(name, own, sample, settings.robust)
        if survey:
            surveys.append(survey)
        else:
            thin.append(name)
    if thin:
        remarks.warn(f"These surveys are too thin to count towards the spread: {listing(thin)}.")
    if len(surveys) < 2:
        remarks.warn("Fewer than two surveys have scores, so the between-survey spread is zero.")
        return []
    remarks.warn(
        f"Each weight is a mean over the spread between {len(surveys)} surveys, which moves it "
        "towards 0.5. Without --by survey the spread is zero."
    )
    remarks.note(
        np.isfinite(scores) & (np.isfinite(_deviations(surveys, scores, None)).sum(axis=0) < 2),
        "Scored in fewer than two surveys, so its between-survey spread is taken as zero.",
    )
    return surveys


def survey_spread(surveys: list[Survey], pooled: Floats, counts: Floats | None = None) -> Floats:
    """Each score's standard deviation between surveys, in the full sample or a replicate."""
    spread = np.zeros(len(pooled))
    if surveys:
        deviations = _deviations(surveys, pooled, counts)
        several = np.isfinite(deviations).sum(axis=0) > 1
        spread[several] = np.nanstd(deviations[:, several], axis=0, ddof=1)
    return spread


def _fit_survey(name: str, own: Sample, pooled: Sample, robust: bool) -> Survey | None:
    remarks = Remarks(own.states)
    try:
        fit = fit_scores(own, remarks, robust)
    except (TooFewAnswers, FitFailed):
        return None
    firm = np.array([not note for note in remarks.notes()])
    if firm.sum() < 2:
        return None
    respondents = pooled.respondents.get_indexer(own.respondents)
    return Survey(name, fit, respondents, pooled.states.get_indexer(own.states), firm)


def _deviations(surveys: list[Survey], pooled: Floats, counts: Floats | None) -> Floats:
    deviations = np.full((len(surveys), len(pooled)), np.nan)
    for row, survey in zip(deviations, surveys, strict=True):
        gaps = survey.scores(counts) - pooled[survey.states]
        known = survey.firm & np.isfinite(gaps)
        # Surveys may cover different states, so their scores have different zeros.
        if known.sum() > 1:
            row[survey.states[known]] = gaps[known] - gaps[known].mean()
    return deviations
