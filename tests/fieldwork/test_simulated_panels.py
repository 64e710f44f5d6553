from collections import Counter

import pandas as pd
import pytest

from estimation.errors import InputError
from estimation.published import published_reference
from surveyapp.fieldwork.experts.models import Meeting, Scale
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import fit_now
from surveyapp.studies.creation import create_study
from surveyapp.studies.lifecycle import open_study
from surveyapp.studies.protocol_files import load_protocol
from surveyapp.studies.samples import add_sample
from surveyapp.studies.texts import source_texts
from tests.support.studies import make_study, one_version

pytestmark = pytest.mark.django_db


@pytest.fixture
def dutch():
    study = create_study("dutch", load_protocol("dutch-1997"))
    for name in ("second", "third"):
        add_sample(study, name, name, {"entry": "invitation"})
    return study


def weights_of(study):
    fit_now(study)
    rows = pd.DataFrame(study.fits.latest("id").result["weights"]).set_index("state")
    return rows.weight.drop(["full-health", "dead"], errors="ignore").astype(float)


def test_the_preset_opens_by_invitation_and_needs_the_cards_translated(dutch):
    open_study(dutch)
    assert dutch.samples.get(slug="main").recruitment.entry == "invitation"
    assert "Cannot get out of bed" in source_texts(dutch.protocol)


def test_the_preset_has_the_reports_indicators_and_common_core(shared):
    printed = pd.read_csv(shared / "published" / "dutch1997.csv", dtype=str)
    meeting, placement = load_protocol("dutch-1997").versions[0].blocks
    assert set(meeting.indicators) == set(printed.code[printed.method == "indicator"])
    assert {*placement.common_core, "31.1K"} == set(printed.code[printed.common_core == "true"])


def test_38_simulated_members_in_three_panels_recover_the_published_weights(dutch):
    simulate(dutch, 38)
    assert sorted(sample.respondents.count() for sample in dutch.samples.all()) == [12, 13, 13]
    ratings = Counter(dutch.answers.filter(kind="ratings").values_list("question", "round"))
    asked = [("pto1", 1), ("pto1", 2), ("pto2", 1), ("pto2", 2), ("vas", 1)]
    assert ratings == dict.fromkeys(asked, 38 * 16)
    placed = Counter(dutch.answers.filter(kind="placements").values_list("state", "round"))
    assert Counter((number, times) for (_, number), times in placed.items()) == {
        (1, 6): 147,
        (1, 5): 6,  # 38 sets of 24 are six short of 153 x 6
        (1, 38): 6,
        (2, 38): 6,
    }
    assert not Meeting.objects.exists()
    assert not Scale.objects.exists()

    weights = weights_of(dutch)
    published = published_reference("dutch1997").table.weight.drop("31.1K")
    assert weights.count() == 175
    # Places on the scale are up to 0.1 apart, which costs 0.025 on average. A mean of six people
    # who differ by about 0.14 is off by 0.045 more.
    assert (weights - published).abs().mean() < 0.07
    assert weights.corr(published) > 0.95


def own_study():
    blocks = one_version(
        {"type": "meeting", "count": 3, "indicators": ["s7", "s2", "s9"]},
        {"type": "placement", "count": 7, "common_core": ["s4", "s8"], "placed_by": 30},
    )
    return make_study(extends="dutch-1997", versions=blocks)


def test_a_short_protocol_with_its_own_states_can_be_simulated_twice():
    study = own_study()
    simulate(study, 15)
    simulate(study, 15)
    weights = weights_of(study)
    assert weights.count() == 10
    assert weights["s0"] < weights["s4"] < weights["s6"] < weights["s9"]


def test_more_panellists_than_the_limit_are_refused():
    with pytest.raises(InputError, match="from 1 to 1,000"):
        simulate(own_study(), 1001)
