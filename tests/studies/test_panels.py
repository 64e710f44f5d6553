import pytest

from estimation.errors import InputError
from surveyapp.studies.panels import PRESETS, Panel
from surveyapp.studies.protocol_files import validated

DYNATA = Panel(**PRESETS["dynata"], key="66213")
DYNATA_LINK = {"psid": "ab*c/d e", "pid": "1070000026", "k2": "59931"}


def test_a_dynata_complete_carries_its_check_number():
    # 66213 x 1070000026 - 59931, the provider's own example.
    assert DYNATA.exit_address("completed", DYNATA_LINK) == (
        "https://api.dynata.com/respondent/exit?rst=1&psid=ab*c%2Fd%20e&med=70847911661607"
    )


@pytest.mark.parametrize(
    ("outcome", "code"),
    [("screened_out", 2), ("quota_full", 3), ("no_consent", 2), ("poor_quality", 2)],
)
def test_dynatas_other_exits_carry_none(outcome, code):
    assert DYNATA.exit_address(outcome, DYNATA_LINK).endswith(f"rst={code}&psid=ab*c%2Fd%20e")


def test_cints_exit_is_signed_through_its_last_ampersand():
    # printf URL | openssl dgst -sha1 -hmac secret -binary | base64 | tr '+/' '-_' | tr -d =
    address = Panel(**PRESETS["cint"], key="secret").exit_address("completed", {"RID": "abc-123"})
    assert address.endswith("?RIS=10&RID=abc-123&hash=POVMA2GVLvD_ry2_E0oCSJmW9_A")


@pytest.mark.parametrize(
    "change",
    [{"psid": ""}, {"psid": "[%psid%]"}, {"psid": "a\x00"}, {"pid": "x"}, {"k2": "9" * 999}],
)
def test_a_link_that_could_not_be_handed_back_is_refused(change):
    assert DYNATA.read_link(DYNATA_LINK) == DYNATA_LINK
    assert DYNATA.read_link(DYNATA_LINK | change) is None


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (PRESETS["prolific"], "replace CODE"),
        (PRESETS["dynata"], "needs a key of digits"),
        (PRESETS["cint"], "needs the panel's key"),
        ({"id_parameter": "id", "exits": {}}, "people who complete"),
        ({"id_parameter": "id", "exits": {"completed": "https://{id}.invalid/"}}, "not a web"),
        ({"id_parameter": "id", "exits": {"completed": "javascript:1"}}, "not a web"),
        ({"id_parameter": "id", "exits": {"completed": "https://a.invalid/{ID}"}}, "no parameter"),
    ],
)
def test_settings_that_would_strand_respondents_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        validated(Panel, settings, "Panel")
