from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest

from estimation.charts.style import label, svg
from estimation.charts.weights import ranked_weights


def table(weights):
    weights = np.array(weights, dtype=float)
    states = [f"s{index}" for index in range(len(weights))]
    return pd.DataFrame(
        {"state": states, "weight": weights, "lower": weights * 0.8, "upper": weights * 1.2}
    )


def texts(figure):
    return [node.text for node in ElementTree.fromstring(svg(figure)).iterfind(".//{*}text")]


def test_states_are_ranked_from_severe_to_mild_and_those_without_a_weight_are_left_out():
    shown = texts(ranked_weights(table([0.1, 0.5, None, 0.25])))
    assert [text for text in shown if text.startswith("s")] == ["s1", "s3", "s0"]
    assert shown[shown.index("s1") + 1] == "0.500 (0.400 to 0.600)"


def test_each_mark_lies_at_its_weight_and_spans_its_interval():
    axes = ranked_weights(table([0.1, 0.5])).axes[0]
    assert axes.lines[0].get_xydata().tolist() == [[0.5, 0], [0.1, 1]]
    spans = [segment[:, 0] for segment in axes.collections[0].get_segments()]
    np.testing.assert_allclose(spans, [[0.4, 0.6], [0.08, 0.12]])


def test_a_chart_without_intervals_does_not_claim_any():
    shown = texts(ranked_weights(table([0.3]).assign(lower=None, upper=None)))
    assert "0.300" in shown
    assert not any("interval" in text for text in shown)


@pytest.mark.filterwarnings("error")
def test_names_stay_text_in_any_script():
    names = {"s0": r"$5 to $\oops", "s1": "<b>a & b</b>", "s2": "심한 요통", "s3": "a\x0bb\nc"}
    shown = texts(ranked_weights(table([0.1, 0.2, 0.3, 0.4]), names))
    assert {r"$5 to $\oops", "<b>a & b</b>", "심한 요통", "a b c"} <= set(shown)


def test_a_long_name_takes_two_lines_and_a_longer_one_keeps_both_of_its_ends():
    name = "Motor plus cognitive impairment, mild"
    assert label(name, 21) == "Motor plus cognitive\nimpairment, mild"
    assert label(name, 11) == "Motor plus…\nrment, mild"


def test_an_overview_draws_every_state_and_names_a_few_including_the_extremes():
    figure = ranked_weights(table(np.linspace(0.01, 0.8, 255)), max_names=3)
    assert len(figure.axes[0].lines[0].get_xdata()) == 255
    assert [text for text in texts(figure) if text.startswith("s")] == ["s254", "s127", "s0"]


def test_threads_draw_the_same_bytes_and_leave_matplotlibs_settings_alone():
    before = matplotlib.rcParams["svg.fonttype"]
    with ThreadPoolExecutor(3) as pool:
        drawn = set(pool.map(lambda _: svg(ranked_weights(table([0.1, 0.5]))), range(3)))
    assert len(drawn) == 1
    assert matplotlib.rcParams["svg.fonttype"] == before
