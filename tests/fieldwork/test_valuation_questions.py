import csv

import pytest

from estimation.errors import InputError
from surveyapp.fieldwork.models import Answer, Respondent
from surveyapp.fieldwork.questions.base import Item
from surveyapp.fieldwork.questions.phe import Phe
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.exporting import export_study
from surveyapp.studies.texts import source_texts
from tests.support.accessibility import assert_accessible
from tests.support.studies import make_study, one_version, small_states
from tests.support.visitor import Visitor

PHE = {"type": "phe", "count": 1, "iterative": True}
VAS = {"type": "vas", "count": 2, "rate_dead": True}
SG = {"type": "sg", "count": 1}
TTO = {"type": "tto", "count": 1}


def begin(*blocks):
    study = make_study(versions=one_version(*blocks))
    visitor = Visitor()
    visitor.start()
    return study, visitor


def exported(study, folder, kind):
    export_study(study, folder)
    with (folder / f"{kind}.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("block", "answers", "offers", "utility"),
    [
        (SG, ["b"], [], -0.001),
        (SG, ["equal"], [], 0),
        (SG, ["a", "equal"], [50], 0.5),
        (SG, "aaab", [50, 55, 60], 0.575),
        (SG, "aba", [50, 45], 0.475),
        (SG, "a" * 11, range(50, 100, 5), 0.975),
        (SG, "a" + "b" * 10, range(50, 0, -5), 0.025),
        (TTO, ["a", "a", "a", "equal"], [5, 5.5, 6], 0.6),
        (TTO, "abba", [5, 4.5, 4], 0.425),
    ],
)
def test_every_step_is_stored_and_the_last_is_exported(
    db, tmp_path, block, answers, offers, utility
):
    study, visitor = begin(block)
    for answer in answers:
        visitor.submit(answer=answer)
    assert not visitor.page.has_form
    steps = study.answers.order_by("step").values_list("offer", "choice")
    assert list(steps) == list(zip([None, *offers], answers, strict=True))
    rows = exported(study, tmp_path, "ratings")
    assert [(row["task"], float(row["value"])) for row in rows] == [(block["type"], utility)]


@pytest.mark.parametrize(
    ("answers", "bids"),
    [("aab", [2000, 3000, 5000]), ("aaaa", [2000, 3000, 5000, 10000]), ("bb", [2000, 1500])],
)
def test_a_bid_moves_until_the_choice_flips_or_the_bids_run_out(answers, bids):
    question, item, asked = Phe(**PHE), Item([1], offer=2000), []
    for answer in answers:
        asked.append(item.offer)
        item = question.read(item, {"answer": answer}).then
    assert (asked, item) == (bids, None)


def test_each_bid_is_exported(db, tmp_path):
    study, visitor = begin(PHE | {"bids": [2000, 3000]})
    rising = "2,000 people" in visitor.page.text
    visitor.submit(answer="a" if rising else "b")
    visitor.submit(answer="b" if rising else "a")
    rows = {(row["cases"], row["chosen"]) for row in exported(study, tmp_path, "phe")}
    assert rows == {("2000", "deaths"), ("3000", "cases")}


def test_an_old_step_posted_again_changes_nothing(db):
    study, visitor = begin(SG)
    at_fifty = visitor.submit(answer="a")
    for answer in ("a", "a", "b", "equal"):
        assert "55% chance of full health" in visitor.submit(at_fifty, answer=answer).text
    assert study.answers.count() == 2


def test_quick_steps_are_not_rushing(db):
    _, visitor = begin(SG, TTO, PHE)
    visitor.finish()
    assert Answer.objects.filter(seconds__lt=2).count() > 20
    assert not Respondent.objects.get().flags.exists()


def test_an_impossible_rating_is_explained_and_not_stored(db):
    study, visitor = begin(VAS)
    assert "Please mark the scale" in visitor.submit(answer="").text
    for answer in ("120", "-1", "7.5", "nan", "inf", "ten", ["50", "120"]):
        assert "The scale runs from 0 to 100" in visitor.submit(answer=answer).text
    assert "Your mark and your number differ" in visitor.submit(answer=["40", "70"]).text
    assert not study.answers.exists()


def test_a_typed_number_refines_a_mark_and_dead_is_rated_last(db, tmp_path):
    study, visitor = begin(VAS)
    [state] = visitor.page.states
    visitor.submit(answer=["70", "72"])
    visitor.submit(answer=["0", ""])
    rows = exported(study, tmp_path, "ratings")
    assert [(row["state"], float(row["value"])) for row in rows] == [(state, 72), ("dead", 0)]


def test_dead_cannot_be_the_only_rating(db):
    with pytest.raises(InputError, match="count must be at least 2"):
        make_study(versions=one_version(VAS | {"count": 1}))


def test_a_study_without_steps_need_not_translate_them(study):
    texts = " ".join(source_texts(study.protocol))
    assert "highlighted" not in texts
    assert "Better than being dead" not in texts


def test_simulated_ratings_centre_on_the_truth(db):
    study = make_study(states=small_states(2), versions=one_version(VAS, SG, TTO))
    simulate(study, 200, truth={"s0": 0.2, "s1": 0.7})
    for task, whole in (("vas", 100), ("sg", 1), ("tto", 1)):
        for key, utility in (("s0", 0.8), ("s1", 0.3)):
            rows = study.answers.filter(kind="ratings", question=task, state__key=key)
            values = sorted(rows.values_list("value", flat=True))
            assert values[50] / whole == pytest.approx(utility, abs=0.08)


def test_a_phone_answers_each_type(live_server, browser):
    study = make_study(versions=one_version(VAS, SG, TTO, PHE | {"bids": [2000, 3000]}))
    visitor = Visitor()
    visitor.start()
    with browser.new_context(has_touch=True) as context:
        page = context.new_page()

        def choose(text):
            page.get_by_text(text, exact=True).tap()
            page.get_by_role("button").click()

        page.goto(live_server.url + visitor.page.address)
        assert_accessible(page)
        assert page.locator(":checked").count() == 0
        page.get_by_text("70", exact=True).tap()
        page.keyboard.press("ArrowDown")
        page.get_by_role("button").click()
        page.get_by_label("Or type a number").fill("3")
        page.get_by_role("button").click()
        assert_accessible(page)
        for offer, changed in (("The treatment", "45%"), ("The shorter life", "4.5")):
            choose("Better than being dead")
            choose(offer)
            page.go_back()
            assert page.inner_text(".stepped .offer strong") == changed
            assert_accessible(page)
            choose("They are about equal to me")
        rising = "2,000" in page.inner_text(".offer")
        choose("First programme" if rising else "Second programme")
        assert_accessible(page)
        choose("First programme")
        assert "You have finished" in page.inner_text("main")
    ratings = study.answers.filter(kind="ratings").order_by("position")
    assert [answer.value for answer in ratings] == [65, 3, 0.45, 0.45]
