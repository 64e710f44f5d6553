"""Studies to test with."""

import pytest

from estimation.answers.tables import StateInfo
from surveyapp.fieldwork.editing.wording import reword_all
from surveyapp.results.answers import read_study
from surveyapp.studies.creation import create_study
from surveyapp.studies.lifecycle import open_study
from surveyapp.studies.protocol_files import parse_protocol
from surveyapp.studies.samples import change_sample

TEN_WEIGHTS = [0.005, 0.012, 0.03, 0.06, 0.11, 0.18, 0.27, 0.39, 0.54, 0.7]


def small_states(count=10, **fields):
    """States s0, s1, ... from mild to severe, whose description names their key."""
    return [
        StateInfo(
            key=f"s{index}",
            name=f"Disease {index}",
            descriptions={"en": f"This person has trouble [s{index}]."},
            reference_weight=TEN_WEIGHTS[index] if index < 10 else None,
            **fields,
        )
        for index in range(count)
    ]


def make_study(slug="pilot", states=None, opened=True, **protocol):
    """A European study of ten states. Keyword arguments replace the protocol's top-level keys."""
    protocol = {"extends": "europe-2015"} | protocol
    study = create_study(slug, parse_protocol(protocol), states or small_states())
    if opened:
        open_study(study)
    return study


def one_version(*blocks):
    return [{"name": "only", "share": 1, "blocks": list(blocks)}]


@pytest.fixture
def study(db):
    return make_study()


def recruit(study, **recruitment):
    """Change how the study's main sample recruits."""
    return change_sample(study.samples.get(slug="main"), "Main", recruitment)


def panel_settings(**changes):
    """A made-up provider. Its exits are read and never followed."""
    outcomes = ("completed", "screened_out", "quota_full", "no_consent", "poor_quality")
    exits = {outcome: f"https://panel.invalid/{outcome}?id={{id}}" for outcome in outcomes}
    return {"entry": "panel", "panel": {"id_parameter": "id", "exits": exits} | changes}


def reword(state, language, text, **options):
    return reword_all(state.study, language, {state: text}, **options)


def study_answers(study):
    return read_study(study)[0]
