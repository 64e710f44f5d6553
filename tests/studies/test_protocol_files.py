import json

import pytest

from estimation.errors import InputError
from surveyapp.studies.protocol_files import PRESETS, load_protocol, parse_protocol
from tests.support.studies import one_version

OWN = 'extends = "europe-2015"\ntitle = "Enquête"\nmax_age = 80\n'


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_survives_being_stored(name):
    protocol = load_protocol(name)
    assert parse_protocol(json.loads(protocol.model_dump_json())) == protocol


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_extends_a_preset_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "own.toml"
    path.write_bytes(OWN.replace("\n", "\r\n").encode(encoding))
    protocol = load_protocol(str(path))
    assert (protocol.title, protocol.min_age, protocol.max_age) == ("Enquête", 18, 80)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"max_agee": 3}, "max_agee: no such setting"),
        ({"versions": one_version({"type": "ranking"})}, "blocks > 1: type must be one of pair"),
        ({"versions": one_version({"type": "pair", "count": 0})}, "count: Input should be greater"),
        ({"versions": one_version({"type": "pair", "count": 1}) * 2}, "only is repeated"),
        ({"background": []}, "an age limit needs a number question"),
        ({"analysis": {"methods": ["magic"]}}, "magic is not one of"),
        ({"catalogue": "mine"}, "catalogue: must be one of"),
        ({"extends": "mars"}, "extends must be one of"),
    ],
)
def test_a_wrong_setting_is_named(change, message):
    with pytest.raises(InputError, match=message):
        parse_protocol({"extends": "europe-2015"} | change)


def test_an_unknown_name_lists_the_presets():
    with pytest.raises(InputError, match=r"neither a preset \(.*europe-2015"):
        load_protocol("europe")
