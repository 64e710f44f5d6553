from dataclasses import replace

import pytest

from estimation.errors import InputError
from estimation.published import published_reference
from surveyapp.studies.creation import create_study
from surveyapp.studies.lifecycle import open_study
from surveyapp.studies.models import Study
from surveyapp.studies.protocol_files import load_protocol
from tests.support.studies import make_study, small_states

pytestmark = pytest.mark.django_db


def test_a_study_without_states_gets_the_starter_catalogue_and_says_who_wrote_it():
    study = create_study("europe", load_protocol("europe-2015"))
    assert study.states.count() == 235
    assert "model-written" in study.wording_notes()[0]
    assert open_study(study) == []


def test_28_phe_states_span_the_severity_range():
    study = create_study("europe", load_protocol("europe-2015"))
    weights = published_reference("gbd2013").table["weight"]
    picked = weights[[state.key for state in study.pool().phe]]
    assert len(picked) == 28
    assert picked.min() < 0.01
    assert picked.max() > 0.7


def test_a_files_own_phe_column_is_obeyed():
    states = [replace(state, phe=state.key == "s4") for state in small_states()]
    assert [state.key for state in make_study(states=states).pool().phe] == ["s4"]


def test_a_variant_of_a_variant_belongs_to_the_original():
    states = small_states()
    states[1:3] = replace(states[1], variant_of="s0"), replace(states[2], variant_of="s1")
    assert make_study(states=states).states.get(key="s2").variant_of.key == "s0"


def test_a_failed_creation_leaves_nothing():
    states = small_states()
    states[:2] = replace(states[0], variant_of="s1"), replace(states[1], variant_of="s0")
    with pytest.raises(InputError, match="circle"):
        make_study(states=states)
    assert not Study.objects.exists()


@pytest.mark.parametrize(("slug", "message"), [("pilot", "already exists"), ("a b", "address")])
def test_a_taken_or_unusable_address_is_refused(study, slug, message):
    with pytest.raises(InputError, match=message):
        make_study(slug)


def test_a_version_with_no_states_to_ask_about_stops_the_opening():
    with pytest.raises(InputError, match="Version temporary: pairs need at least two states"):
        make_study(states=small_states(framings="chronic"))


def test_too_few_states_for_fifteen_pairs_opens_with_a_warning():
    warnings = open_study(make_study(states=small_states(5), opened=False))
    assert "only 10 chronic pairs, not 15" in warnings[0]


def test_states_that_nothing_anchors_open_with_a_warning():
    states = [replace(state, reference_weight=None) for state in small_states()]
    assert "Fill in reference_weight" in open_study(make_study(states=states, opened=False))[0]
