from collections import Counter
from random import Random

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from estimation.estimate import estimate
from estimation.report.contents import contents
from estimation.simulation import Population
from surveyapp.fieldwork.editing.protocol import change_protocol
from surveyapp.fieldwork.simulator import simulate
from surveyapp.fieldwork.withdrawal import withdraw
from surveyapp.results.analysis import estimation_inputs
from surveyapp.results.attention import latest_attention
from surveyapp.results.models import Attention
from surveyapp.results.paper_methods import methods_paragraph
from surveyapp.results.refit import fit_now
from surveyapp.results.thinning import thin
from surveyapp.studies.readiness import check_design
from tests.results.stored import add_person, set_analysis
from tests.support.fits import good_fit
from tests.support.studies import study_answers


def address(name, *arguments):
    return reverse(f"admin:{name}", args=["pilot", *arguments])


@pytest.fixture
def fit(study):
    set_analysis(study, draws=0, methods=["phe"], robust=True)
    simulate(study, 200, careless=0.35)
    (fit,) = fit_now(study)
    assert fit.status == "done", fit.message
    return fit


def test_the_settings_turn_robust_fits_on_and_off(owner, study):
    form = {"main": "loess", "reference": "gbd2013", "intervals": "bootstrap"}
    for ticked in ({"robust": "on"}, {}):
        owner.post(address("analysis"), form | {"draws": 0, "seed": 1} | ticked)
        study.refresh_from_db()
        assert study.protocol.analysis.robust == bool(ticked)


def test_adaptive_pairs_are_switched_and_warn_without_a_fit_to_follow(owner, study):
    set_analysis(study, methods=["vas"])
    for switch, on in [("on", True), ("sideways", True), ("off", False)]:
        page = owner.post(address("adaptive_pairs"), {"switch": switch}, follow=True)
        study.refresh_from_db()
        assert study.protocol.adaptive_pairs == on
        assert ("no method uses pairs" in page.text) == on
        assert ("no method uses pairs" in str(check_design(study).warnings)) == on


def test_the_review_shows_each_persons_own_probability(owner, study, fit):
    expected = estimate(*estimation_inputs(fit, study_answers(study))).attentive
    doubtful = set(expected.index[expected < 0.5])
    with CaptureQueriesContext(connection) as many:
        page = owner.get(address("quality_review"), {"attention": "low"})
    assert page.context["page"].paginator.count == len(doubtful) > 20
    for person, percent in page.context["lines"]:
        assert person.code in doubtful
        assert percent == int(100 * expected[person.code])
    with CaptureQueriesContext(connection) as one:
        owner.get(address("quality_review"), {"attention": "low", "code": person.code})
    assert len(one) == len(many)
    assert f"{percent}%, judged" in owner.get(address("quality_respondent", person.pk)).text
    withdraw(person)
    assert "Not in robust fit" in owner.get(address("quality_respondent", person.pk)).text

    found = fit.result["diagnostics"]["attention"]
    assert found["lower"] < 0.35 < found["upper"]
    for name in ("quality", "weights"):
        assert f"{found['inattentive']:.1%} (95% interval" in owner.get(address(name)).text
    assert "simulated-" not in str(fit.result)


def test_probabilities_go_with_their_fit_and_a_rehearsals_never_describe_people(owner, study, fit):
    add_person(study)
    assert latest_attention(study, simulated=False) is None
    refused = owner.get(address("quality_review"), {"attention": "low"})
    assert (refused.status_code, "needs a robust fit" in refused.text) == (400, True)
    for _ in range(5):
        good_fit(study, "phe")
    assert Attention.objects.count() == 1
    thin(study, "phe")
    assert not Attention.objects.exists()


def test_the_report_describes_the_robust_model(fit):
    text, kinds = methods_paragraph(fit), fit.result["diagnostics"]["phe_mixture"]
    assert "robust to inattention" in text
    assert f"three kinds were {kinds['attentive']:.1%}, {kinds['random']:.1%}" in text
    assert "Interval regression" not in text
    assert "adaptively" not in text

    kinds |= {"identified": False, "reason": "of a reason"}
    fit.result["diagnostics"]["phe_fit"]["states"] = []
    parts = {section.key: content for section, content in contents(fit.result, {})}
    assert "not identified, as of a reason" in methods_paragraph(fit)
    assert parts["phe_mixture"].concern
    assert "seem attentive" in parts["phe_fit"].sentence
    assert not parts["phe_fit"].charts
    (bars,) = parts["attention"].charts[0].draw().axes[0].containers
    assert sum(bar.get_height() for bar in bars) == 200


def test_the_methods_count_the_pairs_of_each_design(study):
    set_analysis(study, draws=0, methods=["loess"])
    simulate(study, 20)
    change_protocol(study, adaptive_pairs=True)
    assert "adaptively" not in methods_paragraph(fit_now(study)[0])
    simulate(study, 20)
    text = methods_paragraph(fit_now(study)[0])
    details = study.answers.filter(kind="pairs", retest=False).values_list("detail", flat=True)
    drawn = Counter(detail["design"] if detail else "balanced" for detail in details)
    assert f"{drawn['adaptive']} adaptively" in text
    assert f"{drawn['uniform']} uniformly" in text
    assert f"{drawn['balanced']} from the states least allocated" in text
    assert "robust" not in text


def test_a_rehearsal_can_be_careless(owner, study):
    owner.post(address("rehearsal"), {"respondents": 30, "careless": 100})
    pairs = study.answers.filter(kind="pairs").values_list(
        "state__key", "second_state__key", "choice"
    )
    right = [(a < b) == (choice == "a") for a, b, choice in pairs]
    assert sum(right) / len(right) == pytest.approx(0.5, abs=0.1)
    with pytest.raises(CommandError, match="from 0 to 1"):
        call_command("study", "simulate", "pilot", "--respondents", "5", "--careless", "20")
    assert study.respondents.count() == 30


def test_without_careless_people_a_seed_is_left_alone():
    rng = Random(1)
    Population({"a": 0.1}, rng).person()
    assert rng.random() == Random(1).random()
