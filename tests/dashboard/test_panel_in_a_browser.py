"""A whole expert panel, served by a process of its own so that it can be killed."""

import re
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from django.db import connection
from playwright.sync_api import expect

from surveyapp.results.refit import fit_now
from surveyapp.studies.creation import create_study
from surveyapp.studies.lifecycle import open_study
from surveyapp.studies.protocol_files import parse_protocol
from tests.support.studies import one_version, small_states

SERVE = """
import sys
from django.conf import settings
settings.DATABASES["default"]["NAME"] = sys.argv[1]
settings.SECRET_KEY = "the same after a restart, as in a real installation"
settings.ALLOWED_HOSTS = ["127.0.0.1"]
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.core.servers.basehttp import run
from django.core.wsgi import get_wsgi_application
site = StaticFilesHandler(get_wsgi_application())
run("127.0.0.1", int(sys.argv[2]), site, threading=True, on_bind=lambda _: print(flush=True))
"""
PATIENCE_MS = 30_000


class Server:
    def __init__(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]

    def start(self):
        command = [sys.executable, "-c", SERVE, connection.settings_dict["NAME"], self.port]
        self.process = subprocess.Popen(
            list(map(str, command)), cwd=Path(__file__).parents[2], stdout=subprocess.PIPE
        )
        assert self.process.stdout.readline(), "The server did not start"

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture
def server(transactional_db, monkeypatch, tmp_path):
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # so each process has a new data folder here
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")
    server = Server()
    server.start()
    yield server
    server.kill()


@pytest.fixture
def study(transactional_db):
    blocks = (
        {"type": "meeting", "count": 2, "indicators": ["s1", "s3"]},
        {"type": "placement", "count": 2, "common_core": ["s2"], "placed_by": 3},
    )
    protocol = {
        "extends": "dutch-1997",
        "versions": one_version(*blocks),
        "analysis": {"methods": ["panel"], "draws": 20},
    }
    study = create_study("pilot", parse_protocol(protocol), small_states(4))
    open_study(study)
    return study


@pytest.fixture
def visit(browser):
    """Open an address on a device of its own."""
    contexts = []

    def on_a_new_device(address):
        contexts.append(browser.new_context())
        page = contexts[-1].new_page()
        page.goto(address)
        return page

    yield on_a_new_device
    for context in contexts:
        context.close()


def sees(page, text):
    expect(page.locator("body")).to_contain_text(text, timeout=PATIENCE_MS, use_inner_text=True)


def press(page, name, role="button"):
    control = page.get_by_role(role, name=name).first
    with page.expect_navigation():
        control.click()


def join(page):
    page.get_by_text("Yes, I agree").click()
    press(page, None)
    return page


def give_number(page, persons):
    page.get_by_label("How many people").fill(str(persons))
    press(page, "Use this number")


def trade_off(page, disease, pto1):
    sees(page, disease)
    page.get_by_text("Give your own number").click()
    give_number(page, pto1)
    press(page, "One year in full health")
    press(page, "About equal")
    press(page, "Use my PTO1 answer")


def close(page):
    sees(page, "Rank the conditions")
    press(page, "Disease 1")
    for rating in ("80", "40"):
        page.get_by_label("Or type a number").fill(rating)
        press(page, "Next")
    press(page, "Save and finish")


def place(page, spots):
    card = page.locator(".stage-title").inner_text()
    page.get_by_role("radio").nth(spots[card]).check()
    press(page, "Next")


def test_a_moderator_and_three_panellists_reach_weights_despite_a_restart(
    study, server, visit, django_user_model
):
    user = django_user_model.objects.create_user("chair", password="gavel", is_staff=True)
    study.memberships.create(user=user, role="coordinator")
    chair = visit(f"http://127.0.0.1:{server.port}/admin/studies/pilot/panels/")
    chair.get_by_label("Username").fill("chair")
    chair.get_by_label("Password").fill("gavel")
    press(chair, "Log in")
    press(chair, "Panellists", "link")
    chair.get_by_label("Names").fill("First\nSecond\nLate")
    press(chair, "Add panellists")
    links = [field.input_value() for field in chair.get_by_label("Link for").all()]
    press(chair, "Console", "link")
    with chair.expect_popup() as opened:
        chair.get_by_role("link", name="Open the projector view").click()
    wall = opened.value

    first, second = (join(visit(link)) for link in links[:2])
    sees(wall, "2 of 3 have joined")
    press(chair, "Start the meeting")
    trade_off(first, "Disease 1", 1250)  # a weight of 0.2
    trade_off(second, "Disease 1", 2000)  # 0.5
    sees(wall, "2 of 2 have settled")
    sees(chair, "2 of 2 have settled")
    assert not any("0.500" in page.content() for page in (chair, wall, first))

    server.kill()
    sees(wall, "The server is not answering")
    server.start()

    late = join(visit(links[2]))
    trade_off(late, "Disease 1", 1250)
    press(chair, "Reveal")
    sees(wall, re.compile(r"Second\s+0\.500"))
    sees(second, "Keep or revise your value")
    give_number(second, 1250)
    sees(wall, "0.500 → 0.200")

    panel = (first, second, late)
    for page in (first, late):
        press(page, "Keep my value")
    press(chair, "Next indicator")
    for page, pto1 in zip(panel, (2000, 2500, 5000), strict=True):  # 0.5, 0.6 and 0.8
        trade_off(page, "Disease 3", pto1)
    press(chair, "Begin the closing stage")
    for page in panel:
        close(page)
    sees(chair, "3 of 3 have finished")
    press(chair, "End the meeting")

    press(chair, "Written rounds", "link")
    press(chair, "Freeze the scale", "link")
    press(chair, "Freeze the scale")
    # Places count from full health: gap, Disease 1, gap, Disease 3, gap, dead.
    spots = {"Disease 0": 1, "Disease 2": 3}
    for page, link in zip(panel, links, strict=True):
        page.goto(link)
        press(page, "Continue")
        place(page, spots)
        place(page, spots)
    chair.get_by_label("Open it before it is due").check()
    press(chair, "Open the retest")
    expect(chair.get_by_role("row", name="2 of 2")).to_have_count(3)

    (fit,) = fit_now(study)
    assert fit.result, fit.message
    weights = {row["state"]: row["weight"] for row in fit.result["weights"]}
    severe = (0.5 + 0.6 + 0.8) / 3
    expected = {"s0": 0.2 / 2, "s1": 0.2, "s2": (0.2 + severe) / 2, "s3": severe}
    assert {key: weights[key] for key in expected} == pytest.approx(expected)
    press(chair, "Results", "link")
    sees(chair, "0.417")
