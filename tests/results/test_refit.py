import json

import numpy as np
import pytest

from estimation.result import WEIGHT_COLUMNS
from estimation.version import __version__
from surveyapp.celery import app
from surveyapp.fieldwork.models import Answer
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results import running, tasks
from surveyapp.results.latest import latest_fit
from surveyapp.results.models import Fit
from surveyapp.results.refit import fit_now, refit_due, request_fits
from surveyapp.studies.creation import create_study
from surveyapp.studies.models import Study
from surveyapp.studies.protocol_files import parse_protocol
from tests.results.stored import add_pair, add_person, set_analysis
from tests.support.studies import make_study


def explode(*_):
    raise ZeroDivisionError("division by zero")


def test_a_fit_records_what_it_was_made_from(answered):
    refit_due()
    fit = latest_fit(answered)
    provenance = json.loads(json.dumps(fit.provenance()))
    assert provenance["settings"] == {
        "reference": "the states' reference_weight column",
        "draws": 20,
        "include_unfinished": True,
        "by": None,
        "quality": {"exclude": [], "rushed_seconds": 2.0},
        "intervals": "bootstrap",
        "value_set": None,
        "robust": False,
        "monotone": False,
    }
    assert (provenance["seed"], provenance["software_version"]) == (7, __version__)
    assert (provenance["respondents"], provenance["answers"]) == (40, {"pairs": 480, "phe": 36})
    assert provenance["simulated"]
    assert "simulated" in fit.result["warnings"][0]
    assert tuple(fit.result["weights"][0]) == WEIGHT_COLUMNS


def test_the_stored_draws_are_those_behind_the_intervals(answered):
    set_analysis(answered, draws=200)
    refit_due()
    fit = latest_fit(answered)
    draws, weights = fit.draws_table(), fit.weights_table()
    assert draws.index.tolist() == weights["state"].tolist()
    assert draws.columns[0] == "draw_0"
    assert np.allclose(np.nanpercentile(draws, 2.5, axis=1), weights["lower"], atol=0.005)


def test_the_starter_catalogue_and_the_protocols_reference_are_in_the_provenance(db):
    analysis = {"reference": "europe2015", "draws": 0}
    study = create_study("big", parse_protocol({"extends": "europe-2015", "analysis": analysis}))
    simulate(study, 300)
    [fit] = fit_now(study)
    assert fit.provenance()["settings"]["reference"] == "europe2015"
    assert any("scale of europe2015" in warning for warning in fit.result["warnings"])
    assert "model-written" in fit.provenance()["wording_notes"][0]
    assert fit.draws_table() is None


def test_each_method_has_its_own_fit_and_the_first_is_the_default(answered):
    set_analysis(answered, methods=["scores", "loess"])
    refit_due()
    assert latest_fit(answered).result["method"] == "scores"
    assert latest_fit(answered, "loess").result["method"] == "loess"


@pytest.mark.parametrize(
    "change",
    [
        lambda study: simulate(study, 1),
        lambda study: add_pair(add_person(study)),
        lambda study: study.revise(),
        lambda study: set_analysis(study, seed=8),
        lambda study: set_analysis(study, draws=0),
    ],
    ids=["simulated answers", "a real answer", "revision", "seed", "draws"],
)
def test_a_change_brings_one_refit(answered, change):
    refit_due()
    refit_due()
    assert answered.fits.count() == 1
    change(answered)
    refit_due()
    refit_due()
    assert answered.fits.count() == 2


def test_answers_that_do_not_count_bring_no_refit_and_then_cost_no_tally(
    answered, django_assert_max_num_queries
):
    refit_due()
    add_pair(add_person(answered, source="preview"))
    assert request_fits(answered) == []
    with django_assert_max_num_queries(6) as seen:
        assert request_fits(answered) == []
    assert not any("GROUP BY" in query["sql"] for query in seen.captured_queries)


def test_an_answer_that_commits_late_under_a_lower_id_brings_a_refit(study):
    add_pair(add_person(study), id=10_000_000)
    refit_due()
    add_pair(add_person(study), id=9_999_999)
    refit_due()
    fits = study.fits.filter(method="loess")
    assert [fit.answers for fit in fits] == [{"pairs": 2}, {"pairs": 1}]


@pytest.mark.parametrize(("include_unfinished", "before"), [(False, 1), (True, 2)])
def test_finishing_on_a_page_without_an_answer_brings_a_refit(study, include_unfinished, before):
    set_analysis(study, include_unfinished=include_unfinished)
    add_pair(add_person(study))
    add_pair(add_person(study, status="active"))
    refit_due()
    study.respondents.update(status="completed")
    refit_due()
    assert [fit.respondents for fit in study.fits.filter(method="loess")] == [2, before]


def test_answers_that_arrive_during_a_fit_are_left_to_the_next(answered, monkeypatch):
    read = running.read_study

    def read_then_answer(study):
        found = read(study)
        simulate(study, 1)
        return found

    with monkeypatch.context() as patch:
        patch.setattr(running, "read_study", read_then_answer)
        refit_due()
    refit_due()
    assert [fit.respondents for fit in answered.fits.all()] == [41, 40]


def test_an_empty_study_is_fitted_only_on_request(study):
    refit_due()
    assert not study.fits.exists()
    assert [fit.status for fit in fit_now(study)] == ["too_few", "too_few"]


def test_a_study_with_too_few_answers_says_so_once(study):
    add_pair(add_person(study))
    refit_due()
    refit_due()
    fit = study.fits.get(method="loess")
    assert (fit.status, fit.result, latest_fit(study)) == ("too_few", None, None)
    assert "Too few answers" in fit.message


def test_a_failed_fit_gives_its_reason_leaves_the_last_good_one_and_is_not_repeated(
    answered, monkeypatch
):
    [good] = fit_now(answered)
    simulate(answered, 1)
    with monkeypatch.context() as patch:
        patch.setattr(running, "estimate", explode)
        refit_due()
    refit_due()
    failed = answered.fits.filter(method="loess").first()
    assert (failed.status, failed.message) == ("failed", "ZeroDivisionError: division by zero")
    assert (latest_fit(answered), answered.fits.count()) == (good, 2)
    assert [fit.status for fit in fit_now(answered)] == ["done"]


def test_a_broken_study_does_not_stop_the_others(answered):
    broken = make_study("a-broken-one")
    Study.objects.filter(pk=broken.pk).update(protocol_data={})
    refit_due()
    assert latest_fit(answered) is not None


def test_forcing_queues_one_fit_however_often_it_is_asked(answered):
    fit_now(answered)
    assert request_fits(answered, force=True) == request_fits(answered, force=True)
    assert [fit.status for fit in answered.fits.all()] == ["queued", "done"]


def test_beat_wakes_a_worker_again_after_a_lost_message_and_repeats_cost_nothing(
    answered, monkeypatch
):
    assert app.conf.beat_schedule["refit"]["task"] == tasks.schedule_refits.name
    sent = []
    monkeypatch.setattr(tasks.run_fit, "delay", sent.append)
    tasks.schedule_refits()
    tasks.schedule_refits()
    for fit_id in sent:
        tasks.run_fit(fit_id)
    fit = answered.fits.get()
    assert (sent, fit.status, fit.attempts) == ([fit.pk, fit.pk], "done", 1)


def test_deleting_a_study_takes_its_fits_along(answered):
    fit_now(answered)
    answered.delete()
    assert not Fit.objects.exists()
    assert not Answer.objects.exists()
