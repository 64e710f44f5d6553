"""A simulation of the European study at its real size, through the real allocation."""

from collections import Counter

import pytest
from django.db.models import Count

from estimation.published import published_reference
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import fit_now
from surveyapp.studies.creation import create_study
from surveyapp.studies.protocol_files import parse_protocol

RESPONDENTS = 30_660


@pytest.mark.once
def test_30660_simulated_respondents_are_balanced_and_recover_gbd_2013(db):
    protocol = parse_protocol({"extends": "europe-2015", "analysis": {"draws": 0}})
    study = create_study("europe", protocol)
    simulate(study, RESPONDENTS, seed=1)
    [fit] = fit_now(study)

    truth = published_reference("gbd2013").table["weight"]
    weights = fit.weights_table().set_index("state")["weight"]
    assert (fit.respondents, weights.count()) == (RESPONDENTS, 235)
    assert weights.corr(truth) > 0.99

    people = dict(study.respondents.values_list("version").annotate(Count("id")))
    for version, target in {"chronic": 40, "temporary": 30, "phe": 30}.items():
        assert abs(100 * people[version] / RESPONDENTS - target) <= 0.1

    for framing in ("chronic", "temporary"):
        pairs = study.answers.filter(kind="pairs", framing=framing)
        shown = Counter()
        for side in ("state", "second_state"):
            shown.update(dict(pairs.values_list(side).annotate(Count("id"))))
        counts = [shown[state.pk] for state in study.states.filter(framings__in=[framing, "both"])]
        assert max(counts) - min(counts) <= 2
