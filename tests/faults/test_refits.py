"""Redis and the workers die, and there are two of everything."""

from contextlib import closing

import pytest
from django.urls import reverse

from tests.support.demo import fetch, sign_in
from tests.support.services import wait_for
from tests.support.visitor import Visitor

pytestmark = pytest.mark.once
CELERY = ("celery", "--app", "surveyapp.celery")


def start_worker(site, name):
    return site.start(*CELERY, "worker", "-c", "1", "-n", name, "-l", "INFO", "--without-mingle")


@pytest.fixture(scope="module")
def workers(site):
    """Two workers, both listening before two beats begin."""
    workers = [start_worker(site, name) for name in ("first", "second")]
    for worker in workers:
        worker.printed(r"(ready)\.")
    for name in ("first", "second"):
        site.start(*CELERY, "beat", "--schedule", name)
    return workers


def fits(site):
    return site.sql(
        """SELECT status, attempts FROM results_fit
        WHERE study_id = (SELECT id FROM studies_study WHERE slug = 'fitted') ORDER BY id"""
    )


def wait_until_fitted(site, workers):
    def settled():
        found = fits(site)
        return found and found[-1][0] not in ("queued", "running") and found

    return wait_for(settled, *workers)


def weights(site):
    return fetch(site.analyst, f"{site.address}/api/v1/studies/fitted/weights/").json()["weights"]


def ask_the_api_for_a_fit(site):
    asked = site.analyst.post(f"{site.address}/api/v1/studies/fitted/fits/", json={}, timeout=60)
    assert asked.status_code == 202, asked.text


def test_two_beats_and_two_workers_fit_once(site, workers):
    def looks():
        return [worker.output().count("schedule_refits[") for worker in workers]

    wait_until_fitted(site, workers)
    before = looks()
    wait_for(lambda: all(now >= then + 4 for now, then in zip(looks(), before, strict=True)))
    assert fits(site) == [("done", 1)]
    assert len(weights(site)) == 10


def test_nobody_notices_that_redis_is_gone_and_refits_resume(site, workers):
    before = wait_until_fitted(site, workers)
    site.redis.crash()
    try:
        visitor = Visitor(site.address)
        visitor.start("/s/redis/")
        assert "You have finished" in visitor.finish().text

        browser = sign_in(site.address, "analyst", "for these tests alone")
        form = {"csrfmiddlewaretoken": browser.cookies["csrftoken"]}
        refit_now = site.address + reverse("admin:refit", args=["fitted"])
        assert browser.post(refit_now, form, allow_redirects=False, timeout=60).status_code == 302
        assert len(fits(site)) == len(before) + 1
        ask_the_api_for_a_fit(site)
        assert len(weights(site)) == 10
    finally:
        site.start_redis()
    assert wait_until_fitted(site, workers)[-1] == ("done", 1)


def test_a_fit_whose_worker_is_killed_is_done_again(site, workers):
    wait_until_fitted(site, workers)
    before = weights(site)
    storing = """SELECT pid FROM pg_stat_activity
        WHERE wait_event_type = 'Lock' AND starts_with(query, 'INSERT INTO "results_draws"')"""
    # The lock stops the fit at the worst moment: its weights are written, and its draws are not.
    with closing(site.database.connect()) as holder:
        wait_for(lambda: not site.sql("SELECT 1 FROM results_fit WHERE finished_at IS NULL"))
        holder.cursor().execute("BEGIN; LOCK results_draws IN SHARE MODE")
        ask_the_api_for_a_fit(site)
        wait_for(lambda: site.sql(storing), *workers)
        for worker in workers:
            worker.crash()
    assert fits(site)[-1] == ("running", 1)
    assert weights(site) == before

    workers[:] = [start_worker(site, "third")]
    [(fit,)] = site.sql(
        """UPDATE results_fit SET lease_until = now() - interval '1 second'
        WHERE status = 'running' AND study_id = (SELECT id FROM studies_study WHERE slug = 'fitted')
        RETURNING id"""
    )
    assert wait_until_fitted(site, workers)[-1] == ("done", 2)
    assert site.sql("SELECT count(*) FROM results_draws WHERE fit_id = %s", fit) == [(1,)]
    assert weights(site) == before
