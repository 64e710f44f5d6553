"""Real requests at the same moment, on whichever database DATABASE_URL names."""

from collections import Counter

import pytest

from surveyapp.fieldwork.models import Answer, Invitation, Ledger, Respondent
from tests.support.studies import make_study, one_version, panel_settings, recruit
from tests.support.visitor import Visitor, at_once


@pytest.fixture
def short_study(transactional_db):
    return make_study(versions=one_version({"type": "pair", "count": 2}))


def tally(field):
    return Counter(Respondent.objects.values_list(field, flat=True))


def test_a_hundred_arrivals_at_once_are_all_served_and_balanced(study, server):
    pages = at_once(lambda _: Visitor(server).start(), range(100))
    assert all("Question 1 of" in page.text for page in pages)
    assert tally("version") == {"chronic": 40, "temporary": 30, "phe": 30}
    for framing in ("chronic", "temporary"):
        shown = Counter(
            state
            for plan in Respondent.objects.values_list("plan", flat=True)
            for item in plan
            if len(item["states"]) == 2 and item["framing"] == framing and not item.get("retest")
            for state in item["states"]
        )
        assert len(shown) == 10
        assert max(shown.values()) - min(shown.values()) <= 2


@pytest.mark.parametrize("way_in", ["open", "panel", "invitation"])
def test_every_page_posted_six_times_at_once_is_stored_once(short_study, live_server, way_in):
    sample = recruit(short_study, **(panel_settings() if way_in == "panel" else {"entry": way_in}))
    address = "/s/pilot/?id=7"
    if way_in == "invitation":
        address = f"/s/pilot/i/{Invitation.objects.create(sample=sample).token}/"
    page, shown = Visitor(live_server.url).open(address), []
    while page.has_form:
        shown += [page.states] if page.states else []
        pages = at_once(Visitor.submit, [Visitor(live_server.url, page) for _ in range(6)])
        assert len({(page.status, page.text, page.exit) for page in pages}) == 1
        page = pages[0]
    assert Respondent.objects.get().status == "completed"
    assert Ledger.objects.get().places == {"everyone": 1}
    answers = Answer.objects.order_by("position")
    assert [[answer.state.key, answer.second_state.key] for answer in answers] == shown


def test_people_who_finish_together_never_overfill_a_quota(short_study, live_server):
    recruit(short_study, quotas=[{"answers": {"sex": ["female"]}, "places": 5}], **panel_settings())
    crowd = {f"/s/pilot/?id={number}": Visitor(live_server.url) for number in range(12)}
    at_once(lambda link: crowd[link].start(link, sex="female"), crowd)
    exits = Counter(page.exit.split("?")[0] for page in at_once(Visitor.finish, crowd.values()))
    assert exits == {"https://panel.invalid/completed": 5, "https://panel.invalid/quota_full": 7}
    assert tally("status") == {"completed": 5, "quota_full": 7}


def test_returners_and_newcomers_racing_for_the_same_places_never_overfill_them(
    short_study, live_server
):
    recruit(short_study, quotas=[{"min_age": 18, "places": 4}])
    returners, newcomers = ([Visitor(live_server.url) for _ in range(4)] for _ in range(2))
    at_once(Visitor.start, returners)
    Respondent.objects.update(last_seen_at="2020-01-01T00:00Z")
    for visitor in newcomers:
        visitor.open("/s/pilot/")
        visitor.submit()
    at_once(Visitor.finish, returners + newcomers)
    assert tally("status") == {"completed": 4, "quota_full": 4}
    assert Ledger.objects.get().places["everyone"] == 4


def test_withdrawing_while_another_tab_answers_leaves_nothing(short_study, live_server):
    for _ in range(4):
        answering, leaving = Visitor(live_server.url), Visitor(live_server.url)
        leaving.open(answering.start().address + "withdraw/")
        pages = at_once(lambda visitor: visitor.submit(answer="b"), [answering, leaving])
        assert [page.status for page in pages] == [200, 200]
    assert tally("status") == {"withdrawn": 4}
    assert not Answer.objects.exists()
    assert Ledger.objects.get().places == {"everyone": 0}
