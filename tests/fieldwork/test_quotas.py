from datetime import timedelta

import pytest
from django.utils import timezone

from estimation.errors import InputError
from surveyapp.fieldwork.models import Answer, Respondent
from surveyapp.fieldwork.progress.counts import fieldwork_counts
from surveyapp.studies.samples import add_sample, close_sample, open_sample
from tests.support.studies import make_study, one_version, recruit
from tests.support.visitor import Visitor


@pytest.fixture
def study(db):
    return make_study(versions=one_version({"type": "pair", "count": 2}))


def sex(code, places, **ages):
    return {"answers": {"sex": [code]}, "places": places, **ages}


def gets_in(**background):
    return "Question 1" in Visitor().start(**background).text


def test_marginal_quotas_each_need_room(study):
    recruit(study, quotas=[sex("female", 2), sex("male", 2), {"max_age": 34, "places": 1}])
    assert gets_in(age=34, sex="female")
    assert not gets_in(age=20, sex="male")
    assert gets_in(age=35, sex="female")
    assert not gets_in(age=50, sex="female")
    assert gets_in(age=50, sex="male")
    assert fieldwork_counts(study).quota_full == 2


def test_a_crossed_quota_holds_only_its_own_cell(study):
    recruit(study, quotas=[sex("female", 1, max_age=34), sex("male", 1, max_age=34)])
    assert [gets_in(age=30, sex="female") for _ in range(2)] == [True, False]
    assert gets_in(age=30, sex="male")
    assert gets_in(age=40, sex="female")


def test_people_outside_every_quota_get_only_the_places_left_over(study):
    recruit(study, target=3, quotas=[sex("female", 1), sex("male", 1)])
    arrivals = ["other", "declined", "female", "male"]
    assert [gets_in(sex=code) for code in arrivals] == [True, False, True, True]


def test_a_quota_added_later_counts_those_already_in(study):
    assert gets_in(sex="female")
    recruit(study, quotas=[sex("female", 2)])
    assert [gets_in(sex="female") for _ in range(2)] == [True, False]


def test_a_returner_whose_place_has_gone_keeps_the_answer_and_is_not_a_complete(study):
    recruit(study, target=1)
    returner = Visitor()
    returner.start()
    returner.submit()
    Respondent.objects.update(last_seen_at=timezone.now() - timedelta(hours=2))
    assert gets_in()
    assert "Enough people have already taken part" in returner.submit().text
    assert (Answer.objects.count(), fieldwork_counts(study).completed) == (2, 0)


def test_a_full_sample_closes_itself_until_its_target_is_raised(study):
    recruit(study, target=1)
    visitor = Visitor()
    visitor.start()
    assert Visitor().open("/s/pilot/").has_form  # the one place may yet be given up
    visitor.finish()
    assert "Enough people" in Visitor().open("/s/pilot/").text
    recruit(study, target=2)
    assert gets_in()


def test_a_sample_has_its_own_link_eligibility_and_status(study):
    eligible = {"min_age": 50, "answers": {"education": ["high"]}}
    older = add_sample(study, "older", "Older graduates", {"eligible": eligible})
    assert "not open" in Visitor().open("/s/pilot/older/").text
    open_sample(older)
    for age, education in [(49, "high"), (50, "low"), (66, "high"), (50, "high")]:
        Visitor().start("/s/pilot/older/", age=age, education=education)
    counts = fieldwork_counts(study, older)
    assert (counts.screened_out, counts.in_progress) == (3, 1)
    close_sample(older)
    assert "has closed" in Visitor().open("/s/pilot/older/").text
    assert gets_in()


@pytest.mark.parametrize(
    ("recruitment", "message"),
    [
        ({"quotas": [{"max_age": 35, "places": 1}, {"min_age": 35, "places": 1}]}, "overlap"),
        ({"quotas": [sex("woman", 1)]}, "sex has no answer woman"),
        ({"quotas": [{"answers": {"town": ["a"]}, "places": 1}]}, "town is not a choice"),
        ({"quotas": [{"places": 1}]}, "set a target"),
        ({"languages": ["xx"]}, "Add the language xx"),
        ({"languages": ["en", "nl"]}, "Nederlands lacks 10 descriptions"),
    ],
)
def test_a_sample_that_cannot_work_is_refused(study, recruitment, message):
    with pytest.raises(InputError, match=message):
        recruit(study, **recruitment)
    assert study.samples.get().recruitment_data == {}


def test_a_marginal_quota_keeps_the_places_that_a_crossed_one_within_it_needs(study):
    recruit(study, quotas=[sex("female", 2), sex("female", 1, max_age=30)])
    assert [gets_in(sex="female", age=age) for age in (50, 50, 25)] == [True, False, True]
