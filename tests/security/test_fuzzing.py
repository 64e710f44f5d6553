"""Only InputError may come out of a damaged file. FUZZ_EXAMPLES=3000 makes a longer run."""

import io
import json
import os
import tomllib
import zipfile
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from estimation.answers.files import Upload, read_answers
from estimation.answers.writing import write_table
from estimation.errors import InputError
from surveyapp.studies.protocol_files import PRESET_FOLDER, PRESETS, load_protocol

pytestmark = pytest.mark.once

seeded = settings(
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 40)),
    derandomize=True,
    database=None,
    deadline=None,
    phases=["explicit", "generate"],
    suppress_health_check=list(HealthCheck),
)
WORDS = [b"", b"\0", b"\xff" * 4, b'"', b"\n", b",", b"<", b"-1", b"nan", b"1e999", b"9" * 30]
edits = st.lists(
    st.tuples(
        st.integers(0, 65_535),
        st.integers(0, 4) | st.none(),
        st.sampled_from(WORDS) | st.binary(min_size=1, max_size=4),
    ),
    min_size=1,
    max_size=4,
)
ANSWERS = pd.DataFrame(
    {
        "respondent": ["1", "1", "2"],
        "state": ["pain", "céphalée", "pain"],
        "cases": [1500, 2000, 5000],
        "chosen": ["deaths", "cases", "cases"],
        "deaths": [1000, 1000, 1000],
    }
)


def mutated(content, changes):
    """A change without a length overwrites, which keeps a binary file's offsets."""
    for place, length, new in changes:
        start = place % (len(content) or 1)
        end = start + (len(new) if length is None else length)
        content = content[:start] + new + content[end:]
    return content


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    for form in ("csv", "xlsx", "dta", "sav"):
        write_table(ANSWERS, folder / f"answers.{form}")
        assert len(read_answers(folder / f"answers.{form}").tables["phe"]) == 3
    return {path.suffix[1:]: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("form", ["csv", "xlsx", "dta", "sav"])
@seeded
@given(changes=edits)
def test_a_damaged_file(files, form, changes):
    with suppress(InputError):
        read_answers(Upload(f"answers.{form}", mutated(files[form], changes)))


@seeded
@given(part=st.sampled_from(["sheet1", "workbook", "sharedStrings", "styles"]), changes=edits)
def test_a_sound_archive_of_damaged_xml(files, part, changes):
    book, copy = zipfile.ZipFile(io.BytesIO(files["xlsx"])), io.BytesIO()
    with zipfile.ZipFile(copy, "w") as out:
        for name in book.namelist():
            out.writestr(name, mutated(book.read(name), changes if part in name else []))
    with suppress(InputError):
        read_answers(Upload("answers.xlsx", copy.getvalue()))


def read_protocol(folder, content):
    (folder / "protocol").write_bytes(content)
    with suppress(InputError):
        # What is accepted must also be fit to store.
        protocol = load_protocol(str(folder / "protocol"))
        json.dumps(protocol.model_dump(), allow_nan=False, ensure_ascii=False, default=str).encode()


@seeded
@given(preset=st.sampled_from(PRESETS), changes=edits)
def test_a_damaged_protocol(tmp_path, preset, changes):
    read_protocol(tmp_path, mutated((PRESET_FOLDER / f"{preset}.toml").read_bytes(), changes))


def places_in(value):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places_in(value[key])


ODD = [None, True, 0, -1, 10**400, float("nan"), float("inf"), "", "\0", "\ud800", [], {}, [[]]]


def test_half_a_character_in_a_protocol_is_refused(tmp_path):
    (tmp_path / "protocol").write_text(json.dumps({"extends": "europe-2015", "name": "\ud800"}))
    with pytest.raises(InputError, match="surrogates"):
        load_protocol(str(tmp_path / "protocol"))


@seeded
@given(preset=st.sampled_from(PRESETS), place=st.integers(0, 9999), odd=st.sampled_from(ODD))
def test_a_protocol_with_an_odd_value(tmp_path, preset, place, odd):
    data = tomllib.loads((PRESET_FOLDER / f"{preset}.toml").read_text("utf-8"))
    places = list(places_in(data))
    holder, key = places[place % len(places)]
    holder[key] = odd
    read_protocol(tmp_path, json.dumps(data).encode())
