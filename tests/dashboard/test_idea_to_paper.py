"""From an empty installation to a downloaded report, by clicking alone."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.services import Process, user_env
from tests.support.studies import TEN_WEIGHTS

pytestmark = pytest.mark.once

WEIGHTS = TEN_WEIGHTS[::2]
STATES = "key,name,description,reference_weight\n" + "".join(
    f"s{n},Disease {n},This person has trouble of grade {n}.,{weight}\n"
    for n, weight in enumerate(WEIGHTS)
)
PASSWORD = "a long and unusual phrase"


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()


def go(page, *tabs):
    for tab in tabs:
        page.locator("nav").get_by_role("link", name=tab, exact=True).click()


def set_up(page, states):
    page.get_by_label("Username").fill("lead")
    for field in page.locator("[type=password]").all():
        field.fill(PASSWORD)
    press(page, "Create account")
    press(page, "New study", "link")
    page.get_by_label("Title").fill("First wave")
    page.get_by_label("Address").fill("first")
    press(page, "Create study")

    press(page, "Upload a file", "link")
    page.get_by_label("States file").set_input_files(states)
    press(page, "Preview")
    press(page, "Confirm: replace")

    go(page, "Versions")
    press(page, "Remove phe")
    press(page, "Remove temporary")
    press(page, "Edit chronic", "link")
    page.get_by_label("Number of questions").fill("6")
    page.get_by_label("Retest share").fill("0")
    press(page, "Save version")
    go(page, "Overview")
    expect(page.get_by_text("Method phe needs phe answers")).to_be_visible()
    press(page, "Review: Analysis", "link")
    page.get_by_role("checkbox", name="(phe)").uncheck()
    page.get_by_label("Draws").fill("50")
    press(page, "Save settings")
    go(page, "Overview")
    press(page, "Open study")
    return page.get_by_label("Link to Main sample").input_value()


def answer(page, link, slip):
    """Choose the milder state, except in pair number `slip`."""
    page.goto(link)
    page.get_by_text("Yes, I agree").click()
    page.get_by_role("button").click()
    page.get_by_label("How old are you").fill("40")
    for text in ("Female", "College or university", "About average", "No"):
        page.get_by_text(text, exact=True).click()
    page.get_by_role("button").click()
    for number in range(6):
        first, second = re.findall(r"grade (\d)", page.inner_text("main"))
        page.locator(".card").nth(int((first > second) != (number == slip))).click()
        page.get_by_role("button").click()
    assert "You have finished" in page.inner_text("main")


def test_a_coordinator_gets_from_nothing_to_a_report(browser, tmp_path):
    (tmp_path / "states.csv").write_text(STATES)
    env = user_env(HEALTHWEIGHTS_DATA=tmp_path / "data", HEALTHWEIGHTS_REFIT_SECONDS=3600)
    command = ["healthweights", "serve", "--port", "0", "--workers", "1"]
    with Process(command, env=env) as server, browser.new_context() as context:
        context.set_default_timeout(90_000)
        page, phone, errors = context.new_page(), context.new_page(), []
        context.on("weberror", lambda error: errors.append(error.error))
        context.on("console", lambda message: message.type == "error" and errors.append(message))
        page.goto(server.printed(r"Set up: +(\S+)\n"))
        link = set_up(page, tmp_path / "states.csv")
        for slip in range(3):
            answer(phone, link, slip)
        phone.close()

        go(page, "Results")
        press(page, "Refit now")
        # The page follows the fit by itself.
        page.get_by_role("row", name="Disease 4").wait_for()
        go(page, "Publish")
        with page.expect_download() as download:
            press(page, "Download the report", "link")
        report = download.value.path().read_text()
        go(page, "Team", "Activity")
        expect(page.get_by_role("row", name="Opened the study.")).to_contain_text("lead")
        assert "Traceback" not in server.output()

    assert not errors
    assert "study respondents: 3," in report
    assert all(f"Disease {n}" in report for n in range(5))
    assert "<svg" in report or "data:image" in report
    assert "simulated" not in report.lower()
