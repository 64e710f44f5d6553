"""The web server and the database die under respondents who are in the middle of answering."""

import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from http.client import HTTPException
from threading import Event

import pytest

from tests.support.demo import web_session
from tests.support.services import wait_for
from tests.support.visitor import Visitor

pytestmark = pytest.mark.once
THREADS, QUESTIONS = 6, 8


class Crowd:
    """Respondents who keep trying, and note each answer that the site acknowledged."""

    def __init__(self, site, slug):
        self.site, self.slug = site, slug
        self.acknowledged, self.setbacks, self.enough = [], [], Event()

    @contextmanager
    def answering(self):
        with ThreadPoolExecutor(THREADS) as threads:
            self.walks = [threads.submit(self._walk, seed) for seed in range(THREADS)]
            try:
                yield
            finally:
                self.enough.set()
        for walk in self.walks:
            walk.result()

    def wait_for_more(self, records, count):
        target = len(records) + count
        wait_for(lambda: len(records) >= target or any(walk.done() for walk in self.walks))

    def _walk(self, seed):
        choices, visitor = random.Random(seed), Visitor(self.site.address)
        for _ in range(200):
            page = self._insist(visitor, visitor.open, f"/s/{self.slug}/")
            for _ in range(2):  # consent and background
                page = self._insist(visitor, visitor.submit, page)
            for number in range(1, QUESTIONS + 1):
                assert f"Question {number} of" in page.text, page.text
                shown, choice = page, choices.choice("ab")
                page = self._insist(visitor, visitor.submit, shown, answer=choice)
                token = shown.address.split("/")[-2]
                self.acknowledged.append((token, number, *shown.states, choice))
            assert "You have finished" in page.text, page.text
            if self.enough.is_set():
                return

    def _insist(self, visitor, request, *arguments, **answers):
        """Reload after a broken connection, and press the button on a page that offers one."""
        for _ in range(600):
            try:
                page = request(*arguments, **answers)
            except (OSError, HTTPException) as error:
                self.setbacks.append(error)
            else:
                if page.status == 200:
                    return page
                assert page.status == 503, page.text
                self.setbacks.append(page)
                if 'method="post"' in page.html:
                    request, arguments, answers = visitor.submit, [page], {}
                else:
                    request, arguments, answers = visitor.open, [page.address], {}
            time.sleep(0.1)
        raise AssertionError(f"The site did not come back: {self.setbacks[-1]}")


def check_nothing_lost_or_doubled(site, crowd):
    study = site.sql("SELECT id FROM studies_study WHERE slug = %s", crowd.slug)[0][0]
    stored = site.sql(
        """SELECT token, answer.position, first.key, second.key, choice
        FROM fieldwork_answer answer
        JOIN fieldwork_respondent person ON person.id = respondent_id
        JOIN studies_state first ON first.id = state_id
        JOIN studies_state second ON second.id = second_state_id
        WHERE answer.study_id = %s""",
        study,
    )
    assert sorted(stored) == sorted(crowd.acknowledged)

    people = site.sql("SELECT status, holds FROM fieldwork_respondent WHERE study_id = %s", study)
    assert [status for status, _ in people] == ["completed"] * (len(stored) // QUESTIONS)
    [(counts, places)] = site.sql(
        """SELECT counts, places FROM fieldwork_ledger
        WHERE sample_id IN (SELECT id FROM studies_sample WHERE study_id = %s)""",
        study,
    )
    assert places == {"everyone": len(people)}
    assert flat(counts) == sum((flat(holds) for _, holds in people), Counter())


def flat(groups):
    return +Counter(
        {(group, key): n for group, held in groups.items() for key, n in Counter(held).items()}
    )


def test_killing_the_web_server_loses_and_doubles_nothing(site):
    crowd = Crowd(site, "web")
    with crowd.answering():
        crowd.wait_for_more(crowd.acknowledged, 40)
        site.web.crash()
        crowd.wait_for_more(crowd.setbacks, THREADS)
        site.start_web()
        crowd.wait_for_more(crowd.acknowledged, 20)
    assert crowd.setbacks
    check_nothing_lost_or_doubled(site, crowd)


def test_killing_the_database_loses_and_doubles_nothing_and_respondents_are_told_calmly(site):
    crowd = Crowd(site, "database")
    with crowd.answering():
        for _ in range(2):
            crowd.wait_for_more(crowd.acknowledged, 25)
            site.database.crash()
            try:
                crowd.wait_for_more(crowd.setbacks, 2 * THREADS)
                french = web_session().get(
                    f"{site.address}/s/database/?id=<7>", headers={"Accept-Language": "de,fr-CH"}
                )
            finally:
                site.database.start()
    check_nothing_lost_or_doubled(site, crowd)
    assert crowd.setbacks
    assert all("try again in a minute" in page.text for page in crowd.setbacks)
    assert (french.status_code, french.headers["Cache-Control"]) == (503, "no-store")
    assert "Réessayer" in french.text
    assert 'name="id" value="&lt;7&gt;"' in french.text
    assert "X-Frame-Options" not in french.headers  # it must show inside a panel's frame


def test_respondents_never_notice_a_database_restart_between_their_pages(site):
    def statuses():
        with ThreadPoolExecutor(THREADS) as pool:
            pages = pool.map(web_session().get, [f"{site.address}/s/database/"] * 40)
            return {page.status_code for page in pages}

    assert statuses() == {200}  # Each web thread that took part now keeps a connection.
    site.database.crash()
    site.database.start()
    assert statuses() == {200}
