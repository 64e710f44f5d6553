import pytest

from estimation.answers.tables import StateInfo
from surveyapp.fieldwork.answering import record_answer
from surveyapp.fieldwork.models import Answer, Ledger, Respondent, Status
from surveyapp.studies.lifecycle import close_study, pause_study
from tests.support.studies import make_study, one_version, study_answers
from tests.support.visitor import Visitor

pytestmark = pytest.mark.django_db


def test_opening_the_link_stores_nothing(study):
    page = Visitor().open("/s/pilot/")
    assert "Do you agree to take part?" in page.text
    assert not Respondent.objects.exists()


def test_each_answer_is_stored_at_once_with_what_was_shown(study):
    visitor = Visitor()
    shown = visitor.start(age=33, sex="male")
    assert "Question 1 of 15" in shown.text
    assert "Disease" not in shown.text
    assert "Question 2 of 15" in visitor.submit(answer="b").text

    answer = Answer.objects.get()
    assert [answer.state.key, answer.second_state.key] == shown.states
    assert (answer.choice, answer.framing, answer.position) == ("b", "chronic", 1)
    assert answer.language == "en"
    assert 0 <= answer.seconds < 60
    assert answer.respondent.background == {
        "age": 33,
        "sex": "male",
        "education": "low",
        "income": "low",
        "disease_experience": "yes",
    }


def test_a_phe_answer_keeps_the_bid_that_was_shown():
    make_study(versions=one_version({"type": "phe", "count": 2, "bids": [3000]}))
    visitor = Visitor()
    assert "3,000 people" in visitor.start().text
    visitor.submit(answer="a")
    assert "You have finished" in visitor.submit(answer="b").text
    stored = Answer.objects.order_by("position").values_list("offer", "choice")
    assert list(stored) == [(3000, "deaths"), (3000, "cases")]


def test_a_respondent_resumes_from_the_address_alone(study):
    visitor = Visitor()
    visitor.start()
    left_at = visitor.submit()
    assert Visitor().open(left_at.address).states == left_at.states


def test_posting_an_old_page_again_changes_nothing_and_shows_the_next(study):
    visitor = Visitor()
    visitor.start()
    visitor.submit(answer="b")
    consent, background, first, second = visitor.seen
    for old_page in (consent, background, first):
        assert visitor.submit(old_page, q_age=50).states == second.states
    assert Answer.objects.get().choice == "b"
    assert Respondent.objects.get().background["age"] == 40


def test_of_two_requests_that_both_read_the_same_question_only_one_is_stored(study):
    Visitor().start()
    one, other = Respondent.objects.get(), Respondent.objects.get()
    record_answer(one, {"answer": "a"})
    record_answer(other, {"answer": "b"})
    assert Answer.objects.get().choice == "a"
    assert Respondent.objects.get().position == 1


@pytest.mark.parametrize("answer", ["", "c", "\x00"])
def test_a_missing_or_impossible_answer_asks_again(study, answer):
    visitor = Visitor()
    shown = visitor.start()
    again = visitor.submit(answer=answer)
    assert "Please choose an answer" in again.text
    assert again.states == shown.states
    assert not Answer.objects.exists()


@pytest.mark.parametrize(
    ("age", "status"),
    [(17, "screened_out"), (18, "active"), (65, "active"), (66, "screened_out")],
)
def test_only_ages_18_to_65_are_dealt_questions(study, age, status):
    Visitor().start(age=age)
    respondent = Respondent.objects.get()
    assert respondent.status == status
    assert bool(respondent.plan) == (status == "active")


@pytest.mark.parametrize("age", ["", "forty", "-1", "4.5", "9" * 5000])
def test_a_bad_age_is_asked_again_and_the_other_answers_stay_ticked(study, age):
    page = Visitor().start(age=age, sex="male")
    assert "Please check the answers" in page.text
    assert 'value="male" checked' in page.html
    assert Respondent.objects.get().status == Status.STARTED


def test_declining_ends_the_survey_and_going_back_to_agree_starts_it(study):
    visitor = Visitor()
    consent = visitor.open("/s/pilot/")
    assert "You chose not to take part" in visitor.submit(answer="b").text
    assert "About you" in visitor.submit(consent, answer="a").text
    assert Respondent.objects.get().status == Status.STARTED


def test_going_back_to_refuse_consent_ends_the_survey_and_frees_the_place(study):
    visitor = Visitor()
    visitor.start()
    visitor.submit()
    assert "You chose not to take part" in visitor.submit(visitor.seen[0], answer="b").text
    assert Ledger.objects.get().counts["version"] == {"chronic": 0}
    assert study_answers(study).tables == {}


def test_a_paused_study_lets_people_finish_and_a_closed_one_does_not(study):
    finishing, too_late = Visitor(), Visitor()
    finishing.start()
    too_late.start()
    pause_study(study)
    assert "not open at the moment" in Visitor().open("/s/pilot/").text
    assert "You have finished" in finishing.finish().text
    close_study(study)
    assert "has closed" in too_late.submit().text
    assert Answer.objects.count() == 15


def test_a_token_works_only_in_its_own_study(study):
    make_study("other")
    address = Visitor().start().address
    page = Visitor().open(address.replace("pilot", "other"))
    assert (page.status, "This link does not work" in page.text) == (404, True)


def test_pages_can_be_framed_and_leak_no_referrer(study):
    headers = Visitor().start().headers
    assert headers["Referrer-Policy"] == "no-referrer"
    assert headers["Cache-Control"] == "no-store"
    assert "X-Frame-Options" not in headers


def test_a_description_stays_text():
    states = [StateInfo(key, key, {"en": f"<script>{key}</script>"}) for key in "ab"]
    make_study(states=states)
    page = Visitor().start()
    assert "&lt;script&gt;a" in page.html
    assert "<script>" not in page.html


def test_closing_questions_come_after_the_last_answer():
    make_study(
        min_age=None,
        max_age=None,
        background=[{"key": "job", "type": "text", "text": "Your job?", "when": "after"}],
        versions=one_version({"type": "pair", "count": 1}),
    )
    visitor = Visitor()
    visitor.open("/s/pilot/")
    assert "Question 1 of 1" in visitor.submit().text
    assert "Your job?" in visitor.submit().text
    assert "You have finished" in visitor.submit(q_job=" nurse ").text
    assert Respondent.objects.get().background == {"job": "nurse"}
