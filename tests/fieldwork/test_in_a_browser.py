import pytest
from playwright.sync_api import expect

from surveyapp.fieldwork.models import Respondent


@pytest.fixture
def phone(browser):
    context = browser.new_context(viewport={"width": 360, "height": 740}, java_script_enabled=False)
    yield context.new_page()
    assert context.cookies() == []
    context.close()


def begin(page, address):
    page.goto(address)
    page.get_by_text("Yes, I agree").click()
    page.get_by_role("button").click()
    page.get_by_label("How old are you").fill("52")
    for text in ("Female", "College or university", "About average", "No"):
        page.get_by_text(text, exact=True).click()
    page.get_by_role("button").click()


def choose_second(page):
    page.locator(".card").nth(1).click()
    page.get_by_role("button").click()


def test_a_phone_without_javascript_or_cookies_finishes_each_version(study, live_server, phone):
    read = {}
    for _ in range(3):
        begin(phone, f"{live_server.url}/s/pilot/")
        texts = []
        while phone.locator("form").count():
            texts.append(phone.inner_text("main"))
            choose_second(phone)
        assert "You have finished" in phone.inner_text("main")
        person = Respondent.objects.latest("id")
        assert person.status == "completed"
        read[person.version] = texts
        for text, answer in zip(texts, person.answers.order_by("position"), strict=True):
            chosen = answer.second_state or answer.state
            assert text.rstrip().removesuffix("Next").rstrip().endswith(f"[{chosen.key}].")
            assert answer.choice in ("b", "cases")

    assert ["the rest of their lives" in text for text in read["chronic"]] == [True] * 15
    assert ["one week" in text for text in read["temporary"]] == [True] * 15
    assert ["1,000 people" in text for text in read["phe"]] == [False] * 5 + [True] * 3


def test_back_and_reload_show_the_question_that_is_due(study, live_server, phone):
    begin(phone, f"{live_server.url}/s/pilot/")
    choose_second(phone)
    expect(phone.locator("header")).to_contain_text("Question 2 of 15")
    phone.wait_for_load_state()
    phone.go_back()
    assert "Question 2 of 15" in phone.inner_text("header")
    phone.reload()
    choose_second(phone)
    assert "Question 3 of 15" in phone.inner_text("header")
    while "/r/" in phone.url:
        phone.wait_for_load_state()
        phone.go_back()
    phone.get_by_text("Yes, I agree").click()
    phone.get_by_role("button").click()
    assert "Question 3 of 15" in phone.inner_text("header")
    assert Respondent.objects.get().answers.count() == 2
