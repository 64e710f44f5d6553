import json
from html.parser import HTMLParser

import numpy as np
import pytest

from estimation.errors import InputError
from estimation.estimate import estimate
from estimation.report.contents import charts, contents, figure_file
from estimation.report.page import report_html
from estimation.report.sections import SECTIONS
from estimation.settings import Settings
from tests.estimation.report.full_study import full_study
from tests.estimation.studies import answers_of, wins

MARKUP = '<script>"A" & $b$</script>'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.texts.append(data)


def stored(answers, method="loess", **settings):
    return json.loads(json.dumps(estimate(answers, Settings(method, **settings)).as_json()))


@pytest.fixture(scope="module")
def fit():
    return stored(full_study(), draws=10, by="country")


@pytest.fixture(scope="module")
def page(fit):
    names = {row["state"]: MARKUP for row in fit["weights"]}
    return Page(report_html(fit | {"warnings": [f"Mind {MARKUP}"]}, names))


def test_a_full_study_gets_every_section_with_its_sentence_and_published_figure(fit, page):
    ids = {value for name, value in page.attributes if name == "id"}
    assert {section.key for section in SECTIONS} - ids == {
        *("phe_fit", "endpoints", "holdout", "hybrid", "ratings", "comparison", "profiles"),
        *("eq5d_utilities", "eq5d_mapping", "eq5d_agreement", "eq5d_order"),
        *("panel", "pto_vas", "between_panels", "between_groups", "individual_rest"),
        *("core_retest", "classes", "additive_model", "annual_profiles"),
        *("attention", "phe_mixture"),
    }
    text = "".join(page.texts)
    for check in fit["diagnostics"].values():
        assert (check.get("meaning") or "") in text
        assert (check.get("published") or "") in text
    assert page.tags.count("svg") == len(charts(fit, {})) == 13


def test_the_report_needs_no_script_and_no_other_file(page):
    assert not {"script", "link", "iframe", "object"} & set(page.tags)
    links = [value for name, value in page.attributes if name.endswith(("href", "src"))]
    assert links
    assert all(link.startswith(("#", "data:")) for link in links)


def test_users_text_stays_text_in_warnings_tables_and_charts(fit, page):
    assert f"Mind {MARKUP}" in page.texts
    assert page.texts.count(MARKUP) >= len(fit["weights"]) + 30  # the table, and the ranking


def test_the_table_lists_every_state_most_severe_first(fit):
    rows = contents(fit, {})[-1][1].tables[0].rows
    expected = sorted(fit["weights"], key=lambda row: -row["weight"])
    assert [row[:3] for row in rows] == [
        (row["state"], f"{row['weight']:.3f}", f"{row['lower']:.3f} to {row['upper']:.3f}")
        for row in expected
    ]


def test_this_study_is_drawn_upward_and_the_reference_across(fit):
    axes = charts(fit, {})["reference"].draw().axes[0]
    check = fit["diagnostics"]["reference"]
    assert axes.get_xlabel() == "Weight in gbd2013"
    assert list(axes.lines[1].get_xdata()) == check["reference_weights"]
    assert list(axes.lines[1].get_ydata()) == check["weights"]


def test_the_phe_line_is_the_least_squares_line_of_the_points_drawn():
    dots, line = charts(stored(full_study(), "phe", draws=0), {})["phe-line"].draw().axes[0].lines
    expected = np.polyval(np.polyfit(*dots.get_data(), 1), line.get_xdata())
    assert line.get_ydata() == pytest.approx(expected)


def test_one_figure_comes_as_svg_or_png_and_a_wrong_name_lists_the_right_ones(fit):
    assert figure_file(fit, {}, "tenths").startswith(b"<svg")
    assert figure_file(fit, {}, "tenths", "png").startswith(b"\x89PNG")
    with pytest.raises(InputError, match="heat-map"):
        figure_file(fit, {}, "heatmap")
    with pytest.raises(InputError, match="svg or png"):
        figure_file(fit, {}, "tenths", "pdf")


@pytest.mark.parametrize(
    "rows", [[(1, "x", "y")], [(1, "x", "y"), (2, "y", "x"), (3, "p", "q")]], ids=["one", "tied"]
)
def test_thin_data_gets_a_report_of_scores(rows):
    text = "".join(Page(report_html(stored(answers_of(wins(*rows)), draws=5), {})).texts)
    assert "is not a disability weight" in text
    assert "nan" not in text.split()


def test_weights_that_phe_cannot_anchor_say_so_above_their_chart():
    answers = full_study()
    phe = answers.tables["phe"]
    phe["chosen"] = np.random.default_rng(1).choice(["cases", "deaths"], len(phe))
    ranking = contents(stored(answers, "phe", draws=0), {})[0][1]
    assert ranking.concern
    assert "cannot anchor" in ranking.sentence


def test_a_fit_stored_before_curves_were_kept_still_opens(fit):
    older = {"reference": "gbd2013", "anchors": 30, "curve": "loess", "monotone": True}
    assert list(charts(fit | {"diagnostics": {"anchoring": older}}, {})) == ["weights"]
