import json

import pytest

from estimation.answers.tables import Answers
from estimation.errors import InputError
from surveyapp.results.analysis import estimation_inputs, planned
from surveyapp.results.models import Fit
from tests.support.studies import make_study

OWN = {f"{d}{n}": -0.1 * (n - 1) for d in ("MO", "SC", "UA", "PD", "AD") for n in (2, 3)}


@pytest.mark.parametrize(("value_set", "worst"), [("uk-3l", -0.594), (OWN, 0)])
def test_a_fit_records_and_uses_the_protocols_value_set(db, value_set, worst):
    study = make_study(opened=False, analysis={"value_set": value_set, "monotone": True})
    fit = Fit(method="eq5d", **json.loads(json.dumps(planned(study, "eq5d"))))
    assert fit.settings["value_set"] == value_set
    _, settings = estimation_inputs(fit, Answers({}))
    assert settings.value_set.utility([5] * 5) == pytest.approx(worst)
    assert settings.monotone


@pytest.mark.parametrize(
    ("value_set", "cause"), [("mars-3l", "belgium-3l"), ({"MO2": -0.1}, "also needs MO3")]
)
def test_a_protocol_with_an_unusable_value_set_is_refused(db, value_set, cause):
    with pytest.raises(InputError, match=cause):
        make_study(analysis={"value_set": value_set})
