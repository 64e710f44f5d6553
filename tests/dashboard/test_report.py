import pytest

from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.refit import ask_for_refit, fit_now, run_waiting
from surveyapp.results.report import SIMULATED, cautions, report_fits
from surveyapp.studies.roles import MEMBERS, RESULT_READERS
from tests.support.fits import good_fit, row
from tests.support.studies import make_study

PAGE = "/admin/studies/pilot/"


@pytest.fixture
def study(db):
    return make_study(analysis={"methods": ["loess", "phe", "hybrid"]})


def test_the_report_compares_the_latest_fits_and_names_methods_without_one(owner, study):
    good_fit(study, "phe", [row("s0", 0.61, 1)])
    for method, weights in (("loess", [0.1, 0.2, 0.3]), ("phe", [0.5, 0.1, 0.3])):
        good_fit(study, method, [row(f"s{n}", weight, -n) for n, weight in enumerate(weights)])
    page = owner.get(PAGE + "methods/").text
    assert "Comparison of methods" in page
    assert "\N{MINUS SIGN}0.500" in page
    figure = f"{PAGE}fits/{study.fits.get(method='loess').pk}/figures/methods-tenths.svg"
    assert figure in page
    assert "phe" in owner.get(figure).text
    assert f'href="{PAGE}publish/report/' in owner.get(PAGE + "publish/").text
    report = owner.get(PAGE + "publish/report/")
    assert report["Content-Disposition"] == 'attachment; filename="pilot-report.html"'
    assert "\N{MINUS SIGN}0.500" in report.text
    assert "are left out: hybrid" in report.text


def test_simulated_fits_are_marked_and_never_compared_with_real_ones(owner, study):
    good_fit(study, simulated=True)
    assert "Simulated results" in owner.get(PAGE + "publish/report/").text
    good_fit(study, "phe")
    report = owner.get(PAGE + "publish/report/").text
    assert "Simulated results" not in report
    assert "Comparison of methods" not in report


def test_there_is_no_report_before_a_fit(owner, study):
    assert "no report yet" in owner.get(PAGE + "publish/report/", follow=True).text


@pytest.mark.parametrize("role", sorted(set(MEMBERS) - set(RESULT_READERS)))
def test_only_readers_of_results_get_the_report(sign_in, study, role):
    good_fit(study)
    assert sign_in(role).get(PAGE + "publish/report/").status_code == 403


def test_a_report_says_when_it_is_out_of_date(owner, study):
    simulate(study, 40)
    change_protocol(study, analysis={"draws": 0})
    fit_now(study)
    assert "No worker is running" in owner.get(PAGE + "publish/").text
    run_waiting()
    assert cautions(study, report_fits(study)) == [SIMULATED]
    ask_for_refit(study)
    assert "A newer fit is on its way" in owner.get(PAGE + "publish/").text
    study.revise()
    assert "settings or exclusions have changed" in owner.get(PAGE + "publish/").text
