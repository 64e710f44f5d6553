"""Keeping and reading how likely a robust fit found each respondent to be attentive."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from surveyapp.fieldwork.models import Respondent, Status
from surveyapp.results.fit_input import pack_ids, unpack_ids
from surveyapp.results.models import Attention, Fit
from surveyapp.studies.models import Study

DOUBTFUL_BELOW = 0.5


@dataclass(frozen=True)
class Attentiveness:
    fit: Fit
    chances: pd.Series  # by respondent id

    def percent(self, person: Respondent) -> int | None:
        """Rounded down, so that nobody probably inattentive is shown at 50%."""
        chance = None if person.status == Status.WITHDRAWN else self.chances.get(person.pk)
        return None if chance is None else int(100 * float(chance))

    def doubtful(self) -> set[int]:
        return set(self.chances.index[self.chances < DOUBTFUL_BELOW].tolist())


def store_attention(fit: Fit, by_code: pd.Series) -> None:
    people = dict(fit.study.respondents.values_list("code", "id"))
    ids = pd.Series(people, dtype="int64").sort_values()
    ids = ids[ids.index.isin(by_code.index)]
    Attention.objects.create(
        fit=fit,
        respondent_ids=pack_ids([ids.to_numpy()]),
        chances=by_code.loc[ids.index].to_numpy("<f4").tobytes(),
    )


def latest_attention(study: Study, simulated: bool) -> Attentiveness | None:
    """From the newest robust fit of any method, in one query."""
    rows = Attention.objects.filter(fit__study=study, fit__simulated=simulated)
    row = rows.select_related("fit").defer("fit__answer_ids").order_by("-fit_id").first()
    if row is None:
        return None
    ids = unpack_ids(bytes(row.respondent_ids))
    return Attentiveness(row.fit, pd.Series(np.frombuffer(row.chances, "<f4"), ids))
