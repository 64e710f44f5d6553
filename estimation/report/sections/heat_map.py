"""Choices between every two states, which should shade smoothly from corner to corner."""

import numpy as np

from estimation.charts.heat_map import heat_map
from estimation.report.numbers import number, percent
from estimation.report.parts import Chart, Content, Fact, Json, Results, Section, explained


def build(check: Json, results: Results) -> Content:
    bins = check["bins"]
    names = [results.name(keys[0]) for keys in bins]
    banded = any(len(keys) > 1 for keys in bins)
    unit = "bands of states" if banded else "states"
    caption = f"Choices between {unit}, healthiest first. White cells have no answers"
    if banded:
        caption += ". Each band is named for its first state"
    chart = Chart(
        "heat-map", caption, lambda: heat_map(np.array(check["chosen"], dtype=float), names, unit)
    )
    facts = [
        Fact("In line with the scores", percent(check["agreement"])),
        Fact("Misfit (near 1 if smooth)", number(check["misfit"], 2)),
    ]
    return explained(check, facts, [chart] if bins else [])


SECTION = Section("heat_map", build)
