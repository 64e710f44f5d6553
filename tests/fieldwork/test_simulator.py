import pytest

from estimation.errors import InputError
from surveyapp.fieldwork.simulator import simulate
from tests.support.studies import make_study, small_states

pytestmark = pytest.mark.django_db


def answers_of(study):
    rows = study.answers.order_by("respondent_id", "position")
    return list(rows.values_list("state__key", "second_state__key", "offer", "choice"))


def test_the_same_seed_gives_the_same_answers():
    first, second, third = (make_study(slug) for slug in "abc")
    simulate(first, 20, seed=4)
    simulate(second, 20, seed=4)
    simulate(third, 20, seed=5)
    assert answers_of(first) == answers_of(second) != answers_of(third)
    assert len(answers_of(first)) == 14 * 15 + 6 * 8


def test_a_second_run_adds_different_people(study):
    simulate(study, 10)
    simulate(study, 10)
    answers = answers_of(study)
    assert answers[: len(answers) // 2] != answers[len(answers) // 2 :]


def test_true_weights_that_are_given_decide_the_answers(study):
    simulate(study, 50, truth={f"s{i}": 0.999999 if i == 0 else 0.000001 for i in range(10)})
    assert set(study.answers.filter(state__key="s0", kind="pairs").values_list("choice")) == {
        ("b",)
    }


def test_made_up_weights_are_owned_up_to():
    assert "2 states have no reference" in simulate(make_study(states=small_states(12)), 1)[0]


def test_a_count_past_the_limit_is_refused(study):
    with pytest.raises(InputError, match="from 1 to 1,000,000"):
        simulate(study, 10**7)
