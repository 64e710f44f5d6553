import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from surveyapp.results import leases, running
from surveyapp.results.leases import MAX_ATTEMPTS, claim
from surveyapp.results.models import Draws, Fit
from surveyapp.results.refit import refit_due, request_fits
from tests.results.stored import add_pair, add_person


def expire(fit):
    Fit.objects.filter(pk=fit.pk).update(lease_until=timezone.now() - timedelta(seconds=1))


def in_threads(work, count=1):
    together = Barrier(count)

    def run():
        together.wait()
        try:
            return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(count) as pool:
        return [job.result() for job in [pool.submit(run) for _ in range(count)]]


def test_a_held_fit_is_left_alone_and_an_abandoned_one_is_done_again(answered):
    [fit] = request_fits(answered)
    claim(fit.pk)
    refit_due()
    assert answered.fits.get().status == "running"
    expire(fit)
    refit_due()
    assert answered.fits.values_list("status", "attempts").get() == ("done", 2)


def test_a_fit_that_keeps_killing_its_worker_fails_for_good(answered):
    [fit] = request_fits(answered)
    for _ in range(MAX_ATTEMPTS):
        assert claim(fit.pk)
        expire(fit)
    refit_due()
    refit_due()
    fit = answered.fits.get()
    assert fit.status == "failed"
    assert "cut short 3 times" in fit.message


def test_a_worker_that_lost_its_lease_writes_nothing(answered, monkeypatch):
    [fit] = request_fits(answered)
    estimate = running.estimate

    def overtaken(*arguments):
        result = estimate(*arguments)
        expire(fit)
        assert claim(fit.pk)
        return result

    monkeypatch.setattr(running, "estimate", overtaken)
    running.run_fit(fit.pk)
    assert answered.fits.values_list("status", "attempts", "result").get() == ("running", 2, None)
    assert not Draws.objects.exists()


def test_an_interrupted_fit_goes_back_in_the_queue(answered, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(running, "estimate", interrupt)
    with pytest.raises(KeyboardInterrupt):
        refit_due()
    assert answered.fits.get().status == "queued"


@pytest.mark.django_db(transaction=True)
def test_a_running_fit_renews_its_lease_and_shows_its_progress(answered, monkeypatch):
    monkeypatch.setattr(leases, "RENEW_SECONDS", 0.01)
    [fit] = request_fits(answered)
    lease = claim(fit.pk)
    expire(fit)
    lease.report(0.4)
    with lease.renewed():
        deadline = time.monotonic() + 20
        while answered.fits.get().progress != 0.4 and time.monotonic() < deadline:
            time.sleep(0.01)
    assert answered.fits.get().progress == 0.4
    assert claim(fit.pk) is None


@pytest.mark.django_db(transaction=True)
def test_several_schedulers_and_workers_at_once_fit_once(answered):
    in_threads(refit_due, count=6)
    assert answered.fits.values_list("status", "attempts").get() == ("done", 1)


@pytest.mark.django_db(transaction=True)
def test_queueing_a_fit_holds_up_no_answer_on_postgresql(answered, monkeypatch):
    """SQLite has one writer at a time, so there the answer follows the queueing."""
    save = Fit.save
    person = add_person(answered)

    def answer_without_waiting():
        if connection.vendor == "postgresql":
            connection.cursor().execute("SET lock_timeout = '2s'")
        add_pair(person)

    def save_while_someone_answers(fit):
        in_threads(answer_without_waiting)
        save(fit)

    if connection.vendor == "postgresql":
        monkeypatch.setattr(Fit, "save", save_while_someone_answers)
        request_fits(answered)
    else:
        request_fits(answered)
        answer_without_waiting()
    assert (person.answers.count(), answered.fits.count()) == (1, 1)
