from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from surveyapp.results import refit, tasks
from surveyapp.results.history import MAX_POINTS, history, remember
from surveyapp.results.models import Heartbeat
from surveyapp.results.precision import precision
from tests.support.fits import bad_fit, good_fit, row

STUDY = "/admin/studies/pilot/"
PAGE = STUDY + "weights/"


def shown(client, query):
    return [each["state"] for each in client.get(PAGE + query).context["rows"]]


@pytest.mark.parametrize(
    ("tab", "words"),
    [("weights", "No weights yet"), ("diagnostics", "No diagnostics yet"), ("methods", " method")],
)
def test_each_tab_says_why_it_is_empty(owner, tab, words):
    assert words in owner.get(f"{STUDY}{tab}/").text.split('id="results"')[1]


def test_weights_are_listed_by_name_with_the_most_severe_first(owner, study):
    good_fit(study)
    page = owner.get(PAGE).text
    expected = ["Few anchors.", "Disease 1", "0.250 to 0.750", "Disease 0", "Never compared."]
    assert sorted(expected, key=page.index) == expected
    assert "Simulated" not in page


def test_the_table_is_searched_and_sorted_with_empty_figures_last(owner, study):
    good_fit(study)
    assert shown(owner, "?sort=weight") == ["s0", "s1", "s2"]
    assert shown(owner, "?sort=-width") == ["s1", "s0", "s2"]
    assert shown(owner, "?sort=-name") == ["s2", "s1", "s0"]
    assert shown(owner, "?q=1+DISEASE&sort=nonsense") == ["s1"]
    assert "No state matches" in owner.get(PAGE + "?q=zebra").text


def test_the_csv_holds_names_and_unrounded_weights(owner, study):
    fit = good_fit(study, rows=[row("s0", 0.0625, 1.5)])
    lines = owner.get(f"{PAGE}fits/{fit.pk}/weights.csv").content.decode("utf-8-sig").splitlines()
    assert lines[0].startswith("state,name,weight,lower,upper")
    assert lines[1].startswith("s0,Disease 0,0.0625,0.03125,0.09375")


def test_simulated_results_carry_a_banner_and_so_do_their_charts(owner, study):
    fit = good_fit(study, simulated=True)
    for tab in ("weights", "methods", "diagnostics"):
        assert "Simulated results." in owner.get(f"{STUDY}{tab}/").text
    for url in (f"{PAGE}fits/{fit.pk}/", f"{STUDY}fits/{fit.pk}/figures/"):
        assert "Simulated data" in owner.get(url + "weights.svg").text


def test_a_figure_downloads_as_png_and_an_unknown_one_is_not_found(owner, study):
    figures = f"{STUDY}fits/{good_fit(study).pk}/figures/"
    response = owner.get(figures + "weights.png?download")
    assert response.content.startswith(b"\x89PNG")
    assert response["Content-Disposition"] == 'attachment; filename="pilot-loess-weights.png"'
    assert {owner.get(figures + name).status_code for name in ("no.svg", "weights.gif")} == {404}


def test_an_interviewer_gets_no_figure(sign_in, study):
    url = f"{STUDY}fits/{good_fit(study).pk}/figures/weights.svg"
    assert sign_in("interviewer").get(url).status_code == 403


@pytest.mark.parametrize(
    ("status", "heading"), [("failed", "The latest fit failed."), ("too_few", "Too few answers.")]
)
def test_a_setback_is_explained_above_the_last_good_weights(owner, study, status, heading):
    good_fit(study)
    bad_fit(study, status, "The reason.")
    bad_fit(study, "queued")
    page = owner.get(PAGE).text
    assert page.index(heading) < page.index("The reason.") < page.index("0.250 to 0.750")


def test_scores_alone_get_a_table_and_no_chart(owner, study):
    fit = good_fit(study, rows=[row("s0", None, 1.25)])
    page = owner.get(PAGE).text
    assert "1.25" in page
    assert "weights.svg" not in page
    assert owner.get(f"{PAGE}fits/{fit.pk}/weights.svg").status_code == 404


def test_a_states_name_stays_text(owner, study):
    fit = good_fit(study)
    study.states.filter(key="s0").update(name="<script>x</script>")
    for url in (PAGE, f"{PAGE}fits/{fit.pk}/weights.svg"):
        assert "&lt;script&gt;x" in owner.get(url).text


def test_a_chart_is_sent_again_only_when_it_has_changed(owner, study):
    url = f"{PAGE}fits/{good_fit(study).pk}/overview.svg"
    known = {"If-None-Match": owner.get(url)["ETag"]}
    assert owner.get(url, headers=known).status_code == 304
    study.states.filter(key="s0").update(name="Renamed")
    assert "Renamed" in owner.get(url, headers=known).text


def test_halving_the_widest_interval_takes_four_times_the_respondents(study):
    fit = good_fit(study, respondents=1000)  # widths of 0.02 and 0.5, and one state without
    found = precision(fit, 0.25)
    assert (found.reached, found.states, found.without, found.more_for_all) == (1, 2, 1, 3000)
    assert precision(fit, 0.5).more_for_all == 0


def test_a_states_history_outlives_its_fits_and_leaves_out_simulated_ones(owner, study):
    study.states.filter(key="s0").update(key="7")
    for weight, simulated in [(0.6, True), (0.1, False), (0.2, False)]:
        fit = good_fit(study, rows=[row("7", weight, 1)], simulated=simulated)
        remember(fit)
    study.fits.exclude(pk=fit.pk).delete()
    state = study.states.get(key="7")
    response = owner.get(f"{PAGE}states/{state.pk}/")
    assert [point.weight for point in response.context["history"]] == [0.1, 0.2]
    assert state.wordings.get().description in response.text
    assert "95% interval" in owner.get(f"{PAGE}fits/{fit.pk}/states/{state.pk}/history.svg").text


def test_a_long_history_is_thinned_but_keeps_its_ends(study):
    fit = good_fit(study)
    for fit.respondents in range(MAX_POINTS + 30):
        remember(fit)
    sizes = [point.respondents for point in history(fit, "s0")]
    assert (len(sizes), sizes[0], sizes[-1]) == (MAX_POINTS, 0, MAX_POINTS + 29)


def test_refit_now_only_queues_and_a_worker_takes_it_up(owner, study, monkeypatch):
    page = owner.post(PAGE + "refit/", {"next": "//elsewhere.invalid/"}, follow=True)
    assert page.redirect_chain == [(PAGE, 302)]
    assert "Waiting to fit" in page.text
    assert "data-refresh" in page.text
    assert {fit.status for fit in study.fits.all()} == {"queued"}
    assert "Asked for a refit." in owner.get(STUDY + "activity/").text
    sent = []
    monkeypatch.setattr(tasks.run_fit, "delay", sent.append)
    tasks.start_waiting()
    assert sent == sorted(fit.pk for fit in study.fits.all())
    refit.run_waiting()
    assert {fit.status for fit in study.fits.all()} == {"too_few"}
    assert "data-refresh" not in owner.get(PAGE).text


def test_a_silent_worker_is_reported_unless_it_is_busy_fitting(owner, study):
    def reported():
        return "No worker is running" in owner.get(PAGE).text

    assert reported()
    refit.run_waiting()
    assert not reported()
    Heartbeat.objects.update(seen_at=timezone.now() - timedelta(minutes=2))
    assert reported()
    soon = timezone.now() + timedelta(seconds=30)
    study.fits.create(method="loess", status="running", lease_until=soon)
    assert not reported()


def test_more_states_and_fits_take_no_more_queries(owner, study):
    state = study.states.first()

    def queries(rows):
        remember(good_fit(study, rows=rows))
        with CaptureQueriesContext(connection) as made:
            for tab in ("weights/", f"weights/states/{state.pk}/", "methods/", "diagnostics/"):
                assert owner.get(STUDY + tab).status_code == 200
        return len(made)

    assert queries([row("s0", 0.1, 1)]) == queries([row(f"s{n}", 0.1, 1) for n in range(40)])
