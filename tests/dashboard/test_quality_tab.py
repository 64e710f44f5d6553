import pytest
from django.urls import reverse

from tests.results.stored import add_pair, add_person


def address(name=""):
    return reverse(f"admin:quality{name}", args=["pilot"])


def test_saving_settings_judges_people_again_and_shows_their_reasons(owner, study):
    person = add_person(study, code="<b>slow</b>")
    for choice in "aabab":
        add_pair(person, choice=choice, seconds=3)
    assert "Nobody has been flagged" in owner.get(address()).text
    form = {"exclude": ["rushing"], "rushed_seconds": "4"}
    page = owner.post(address("_settings"), form, follow=True)
    assert "Answered 5 of 5 pairs in under 4 s" in page.text
    assert "&lt;b&gt;slow" in page.text
    assert [(f["total"], f["excludes"]) for f in page.context["flags"][:2]] == [
        (1, True),
        (0, False),
    ]


@pytest.mark.parametrize("seconds", ["", "nan", "0", "61"])
def test_a_bad_time_limit_changes_nothing(owner, study, seconds):
    reply = owner.post(address("_settings"), {"exclude": ["rushing"], "rushed_seconds": seconds})
    study.refresh_from_db()
    assert (reply.status_code, study.protocol.quality.exclude) == (400, [])


def test_the_check_pair_changes_only_in_versions_that_nobody_has_been_given(owner, study):
    add_person(study, version="chronic")
    for action, first in (("add", "check"), ("drop", "pair")):
        owner.post(address("_check"), {"action": action})
        study.refresh_from_db()
        assert [v.blocks[0].type for v in study.protocol.versions] == ["pair", first, first]


def test_an_analyst_may_look_but_not_change(sign_in):
    analyst = sign_in("analyst")
    assert analyst.get(address()).status_code == 200
    assert {analyst.post(address(name)).status_code for name in ("_settings", "_check")} == {403}
